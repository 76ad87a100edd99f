package byterange

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
)

func array(rows, columns int, fortran bool, at func(i, j int) float64) string {
	order := map[bool]string{false: "False", true: "True"}[fortran]
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': %s, 'shape': (%d, %d), }\n", order, rows, columns)
	file := fmt.Appendf(nil, "\x93NUMPY\x01\x00%c\x00%s", len(header), header)
	for k := range rows * columns {
		i, j := k/columns, k%columns
		if fortran {
			i, j = k%rows, k/rows
		}
		file = binary.LittleEndian.AppendUint64(file, math.Float64bits(at(i, j)))
	}
	return string(file)
}

func squareArray(n int, at func(i, j int) float64) string { return array(n, n, false, at) }

func TestBlocksAreWhatOneProcessReads(t *testing.T) {
	const trials = 600
	rng, split := rand.New(rand.NewPCG(3, 4)), 0
	costs := []float64{7, -3, 1e9, 2.5, math.Inf(1), 0, math.NaN(), 1e-5, math.Inf(-1), math.Pi, 1e-30}
	for trial := range trials {
		rows, kinds, symmetric := 2+rng.IntN(20), 1+rng.IntN(len(costs)), trial%3 == 0
		columns, opts, flags := rows, graphio.Options{}, map[string]string{}
		switch trial % 3 {
		case 1:
			opts.Bipartite, flags["bipartite"] = true, "true"
		case 2:
			columns = 1 + (rows+rng.IntN(21))%22
		}
		if rng.IntN(2) == 0 {
			opts.ZeroCost, flags["zero-cost"] = true, "true"
		}
		drawn := map[[2]int]float64{{0, 1}: 1, {1, 0}: 1}
		file := array(rows, columns, rng.IntN(2) == 0, func(i, j int) float64 {
			if symmetric {
				i, j = min(i, j), max(i, j)
			}
			if _, ok := drawn[[2]int{i, j}]; !ok {
				drawn[[2]int{i, j}] = costs[rng.IntN(kinds)]
			}
			return drawn[[2]int{i, j}]
		})
		parts, errs := readPartsWith(t, file, flags, 1+rng.IntN(5))
		whole, err := graphio.Read(t.Context(), strings.NewReader(file), "f", opts)
		if _, unsplit := errors.AsType[Unsplit](errs[0]); unsplit && err == nil && len(whole.Warnings) > 0 {
			continue
		}
		if err := errors.Join(append(errs, err)...); err != nil {
			t.Fatal(drawn, err)
		}
		split++
		var got []string
		entries := 0
		for _, p := range parts {
			got, entries = append(got, describeEdges(p.In.Listed(), p.Line)...), entries+len(p.In.Matrix.Values)
		}
		want := describeEdges((*instance.Handle)(whole.Graph).Stored().Listed(), whole.Line)
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) || !slices.Equal(parts[0].Notes, whole.Notes) {
			t.Fatalf("got  %q %q\nwant %q %q", got, parts[0].Notes, want, whole.Notes)
		}
		if entries != rows*columns || len(whole.Warnings) > 0 {
			t.Fatalf("the ranks hold %d entries of %d×%d, and missed the warnings %q", entries, rows, columns, whole.Warnings)
		}
	}
	if split < trials*9/10 {
		t.Errorf("only %d matrices were split", split)
	}
}

func TestDoubtfulMatricesAreLeftWhole(t *testing.T) {
	even := squareArray(9, func(i, j int) float64 { return float64(i + j) })
	for name, file := range map[string]string{
		"asymmetric": squareArray(9, func(i, j int) float64 { return float64(i + j + i/8*(j/7)) }),
		"triangle":   squareArray(9, func(i, j int) float64 { return 1 / float64(min(max(j-i, 0), 1)) }),
		"zeros":      squareArray(9, func(i, j int) float64 { return float64((i + j) % 2) }),
		"no columns": array(9, 0, false, nil),
		"cut short":  even[:len(even)-1],
		"two arrays": even + even,
		"points":     even,
	} {
		flags := map[string]string{}
		if name == "points" {
			flags["metric"] = "euclidean"
		}
		_, errs := readPartsWith(t, file, flags, 3)
		for rank, err := range errs {
			if _, whole := errors.AsType[Unsplit](err); !whole {
				t.Errorf("%s on rank %d: %v", name, rank, err)
			}
		}
	}
}
