package byterange

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/share"
	"github.com/dimer-go/dimer/internal/read/build"
)

// Instance returns this rank's share of a graph without costs, given the ends of its edges
// as [Read] gave them. It renumbers those in place.
func (s Summary) Instance(ctx context.Context, us, vs []int32) (*instance.Instance, error) {
	in := &instance.Instance{N: int(s.Vertices), U: us, V: vs, Share: &share.Share{Comm: cluster.From(ctx)}}
	var err error
	in.Share.Edges, err = share.Sum(ctx, in.Share, int64(len(us)))
	if err != nil {
		return nil, err
	}
	if err := build.CheckClaim(in.N, int(in.Share.Edges), 0); err != nil {
		return nil, err
	}
	return in, number(ctx, in, s.Vertices > 0)
}

// number turns the numbers of a file into vertices, as one process does. Those of DIMACS
// are declared, from 1 on, and those of a table are the ones that occur in any share.
func number(ctx context.Context, in *instance.Instance, declared bool) error {
	if declared {
		in.Base = 1
		build.Replace([][]int32{in.U, in.V}, func(v int32) int32 { return v - 1 })
		return nil
	}
	// Each number goes to one rank, so that it comes back to all only once.
	var names build.NameTable
	comm := cluster.From(ctx)
	send := make([][]int32, comm.Size())
	for _, v := range names.Used(in.U, in.V) {
		send[int(v)%len(send)] = append(send[int(v)%len(send)], v)
	}
	got, err := cluster.Deal(ctx, comm, send)
	if err != nil {
		return err
	}
	all, err := cluster.Broadcast(ctx, comm, names.Used(got...))
	if err != nil {
		return err
	}
	vertices := names.Number(in.U, in.V, slices.Concat(all...))
	in.N, in.Base, in.Names = vertices.N, vertices.Base, vertices.Names
	return nil
}
