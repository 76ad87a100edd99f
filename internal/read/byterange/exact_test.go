package byterange

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/instance"
)

func readParts(t *testing.T, file string, ranks int) (parts []*Part, errs []error) {
	t.Helper()
	return readPartsWith(t, file, nil, ranks)
}

func readPartsWith(t *testing.T, file string, flags map[string]string, ranks int) (parts []*Part, errs []error) {
	t.Helper()
	parts = make([]*Part, ranks)
	return parts, cluster.Simulate(t.Context(), ranks, func(ctx context.Context) (err error) {
		parts[cluster.From(ctx).Rank()], err = ReadPart(ctx, Input{File: strings.NewReader(file), Size: int64(len(file)), Name: "f"}, flags, 0)
		return err
	})
}

func describeEdges(in *instance.Instance, line func(edge int) int) (edges []string) {
	for e, u := range in.U {
		v := in.V[e]
		edges = append(edges, fmt.Sprint(in.N, in.Edges(), in.Exp(), min(u, v), max(u, v), in.Name(int(max(u, v))), in.Costs.At(e), line(e)))
	}
	return edges
}

func randomList(rng *rand.Rand, mirrored bool) string {
	costs := []string{"7", "-3", "0", "12", "2.5", "1e-05", "0.1234567890123456789012", "123456789012345678901234", "9223372036854775807"}
	costs = costs[:1+rng.IntN(len(costs))]
	form := rng.IntN(3)
	row, step, n := []string{"e %d %d %s\n", "%d,%d,%s\r\n", "%d\t%d\t%s\n"}[form], 1+min(form, 1)*rng.IntN(2)*999, 2+rng.IntN(200)
	var rows []string
	for range 1 + rng.IntN(60) {
		u, v, cost := 1+step*rng.IntN(n), 1+step*rng.IntN(n), costs[rng.IntN(len(costs))]
		rows = append(rows, fmt.Sprintf(row, u, v, cost))
		if mirrored {
			rows = append(rows, fmt.Sprintf(row, v, u, cost))
		}
	}
	head := []string{fmt.Sprintf("c x\np edge %d %d\n", n, len(rows)), "u,v,cost\r\n", "source\ttarget\tweight\n"}[form]
	rows = append(rows, []string{"c y\n", "\r\n", ""}[form])
	rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return head + strings.Join(rows, "")
}

func TestPartsAreWhatOneProcessReads(t *testing.T) {
	const trials = 600
	rng, split := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range trials {
		mirrored := trial%4 == 0
		file := randomList(rng, mirrored)
		parts, errs := readParts(t, file, 1+rng.IntN(5))
		if _, whole := errors.AsType[Unsplit](errs[0]); whole {
			continue
		}
		split++
		whole, err := graphio.Read(t.Context(), strings.NewReader(file), "f", graphio.Options{Strict: true})
		if err := errors.Join(append(errs, err)...); err != nil {
			t.Fatalf("%s\n%v", file, err)
		}
		lineUnlessMirrored := func(line func(int) int) func(int) int {
			if mirrored { // either of two lines may be given
				return func(int) int { return 0 }
			}
			return line
		}
		var got []string
		for _, p := range parts {
			got = append(got, describeEdges(&p.In, lineUnlessMirrored(p.Line))...)
		}
		want := describeEdges((*instance.Handle)(whole.Graph).Open(), lineUnlessMirrored(whole.Line))
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Fatalf("%s\ngot  %q\nwant %q", file, got, want)
		}
	}
	if split < trials*2/3 {
		t.Errorf("only %d of %d files were split", split, trials)
	}
}

func TestDoubtfulFilesAreLeftWhole(t *testing.T) {
	for _, file := range []string{
		"p edge 4 3\ne 1 2 5\ne 3 4 5\n", "p edge 4 2\ne 1 2 5\ne 3 4\n", "p edge 4 2\ne 1 2 5\ne 3 4 5\nn 1 9\n",
		"p edge 400000000 1\ne 1 2 5\n", "p asn 2 1\nn 1\na 1 2 3\n", "1,2,3\n3,4,5\n", "\x1f\x8b", "",
		"u,v,cost\n1,2,5\n3,x,5\n", "u,v,cost\n1,2,5\n3,04,5\n", "u,v,cost\n1,2,5\n3,4,inf\n",
		"c a\rp edge 2 1\re 1 2 3\np edge 2 1\ne 1 2 5\n", "u,v,cost\n1,1,5\n1,2,4\n", "u,v,cost\n1,2,5\n3,4,1\n2,1,6\n4,3,2\n",
	} {
		_, errs := readParts(t, file, 3)
		for rank, err := range errs {
			if _, whole := errors.AsType[Unsplit](err); !whole {
				t.Errorf("%q on rank %d: %v", file, rank, err)
			}
		}
	}
}

func TestAPartNamesTheLineOfAFault(t *testing.T) {
	_, errs := readParts(t, "p edge 4 3\ne 1 2 5\ne 2 3 5\ne 3 5 5\n", 3)
	if slices.Contains(errs, nil) || !strings.HasPrefix(errs[0].Error(), "f: line 4: there is no vertex 5") {
		t.Error(errs)
	}
}
