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

func squareArray(n int, at func(i, j int) float64) string {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }\n", n, n)
	file := fmt.Appendf(nil, "\x93NUMPY\x01\x00%c\x00%s", len(header), header)
	for k := range n * n {
		file = binary.LittleEndian.AppendUint64(file, math.Float64bits(at(k/n, k%n)))
	}
	return string(file)
}

func TestRowsAreWhatOneProcessReads(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	costs := []float64{7, -3, 1e9, 2.5, math.Inf(1), 0, math.NaN(), 1e-5, math.Inf(-1)}
	for range 200 {
		n, kinds := 2+rng.IntN(20), 1+rng.IntN(len(costs))
		drawn := map[[2]int]float64{{0, 1}: 1}
		file := squareArray(n, func(i, j int) float64 {
			pair := [2]int{min(i, j), max(i, j)}
			if _, ok := drawn[pair]; !ok {
				drawn[pair] = costs[rng.IntN(kinds)]
			}
			return drawn[pair]
		})
		parts, errs := readParts(t, file, 1+rng.IntN(5))
		whole, err := graphio.Read(t.Context(), strings.NewReader(file), "f", graphio.Options{})
		if _, unsplit := errors.AsType[Unsplit](errs[0]); unsplit && err == nil && len(whole.Warnings) > 0 {
			continue
		}
		if err := errors.Join(append(errs, err)...); err != nil {
			t.Fatal(drawn, err)
		}
		var got []string
		for _, p := range parts {
			got = append(got, describeEdges(&p.In, p.Line)...)
		}
		want := describeEdges((*instance.Handle)(whole.Graph).Stored().Listed(), whole.Line)
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) || !slices.Equal(parts[0].Notes, whole.Notes) {
			t.Fatalf("got  %q %q\nwant %q %q", got, parts[0].Notes, want, whole.Notes)
		}
	}
}

func TestDoubtfulMatricesAreLeftWhole(t *testing.T) {
	even := squareArray(9, func(i, j int) float64 { return float64(i + j) })
	for name, file := range map[string]string{
		"asymmetric": squareArray(9, func(i, j int) float64 { return float64(i + j + i/8*(j/7)) }),
		"triangle":   squareArray(9, func(i, j int) float64 { return 1 / float64(min(max(j-i, 0), 1)) }),
		"zeros":      squareArray(9, func(i, j int) float64 { return float64((i + j) % 2) }),
		"long costs": squareArray(9, func(i, j int) float64 { return math.Exp(float64(i + j)) }),
		"cut short":  even[:len(even)-1],
		"two arrays": even + even,
	} {
		_, errs := readParts(t, file, 3)
		for rank, err := range errs {
			if _, whole := errors.AsType[Unsplit](err); !whole {
				t.Errorf("%s on rank %d: %v", name, rank, err)
			}
		}
	}
}
