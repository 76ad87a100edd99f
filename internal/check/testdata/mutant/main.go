// Command mutant solves random point sets, and counts the answers that are right,
// wrong and refused. The right ones come from the lists of all their edges.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve"
)

func main() {
	rng := rand.New(rand.NewPCG(1, 1))
	right, wrong, refused := 0, 0, 0
	for trial := range 60 {
		in := clusters(rng, []metric.Kind{metric.Euclidean, metric.Manhattan, metric.Haversine}[trial%3])
		opts := solve.Options{Threads: 1}
		opts.Maximize = trial%2 == 1
		want, err := solve.Solve(context.Background(), allEdges(in), opts)
		if err != nil {
			log.Fatal(err)
		}
		switch got, err := solve.Solve(context.Background(), in, opts); {
		case errors.Is(err, fault.ErrRejected):
			refused++
		case err != nil:
			log.Fatal(err)
		case got.Cost.Cmp(want.Cost) == 0:
			right++
		default:
			wrong++
		}
	}
	fmt.Println(right, wrong, refused)
}

// clusters returns points whose nearest neighbours seldom hold the best matching.
func clusters(rng *rand.Rand, kind metric.Kind) *instance.Instance {
	var coords []float64
	for range 6 {
		x, y := 60*rng.Float64(), 60*rng.Float64()
		for range 11 {
			coords = append(coords, x+3*rng.Float64(), y+3*rng.Float64())
		}
	}
	points, err := metric.New(kind, 2, coords)
	if err != nil {
		log.Fatal(err)
	}
	return &instance.Instance{N: points.N, Points: points}
}

func allEdges(in *instance.Instance) *instance.Instance {
	list := &instance.Instance{N: in.N}
	for v := range in.N {
		for u := range v {
			list.U, list.V = append(list.U, int32(u)), append(list.V, int32(v))
			list.Costs.Append(decimal.New(in.Points.Cost(u, v), in.Exp()))
		}
	}
	return list
}
