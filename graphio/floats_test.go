package graphio

import (
	"os"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// The array is stored by columns, and the table has the same floats with all their digits.
func TestFloatsStayAMatrix(t *testing.T) {
	table, err := os.ReadFile("testdata/floats/costs.csv")
	if err != nil {
		t.Fatal(err)
	}
	proof, err := os.ReadFile("../testdata/certificates/v1/floats.json")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"costs.npy", "costs.csv"} {
		f, err := ReadFile(t.Context(), "testdata/floats/"+name, Options{Format: DenseMatrix})
		if err != nil {
			t.Fatal(err)
		}
		if (*instance.Handle)(f.Graph).Stored().Matrix == nil || f.Graph.Edges() != 23 {
			t.Errorf("%s is no matrix of 23 edges", name)
		}
		edge := 0
		for k, cell := range strings.FieldsFunc(string(table), func(r rune) bool { return r == ',' || r == '\n' }) {
			want, err := dimer.ParseNumber(cell)
			if err != nil {
				continue
			}
			if u, v, cost := f.Graph.Edge(edge); u != k/6 || v != 4+k%6 || cost.Cmp(want) != 0 {
				t.Errorf("%s: edge %d is %d-%d at %v, want entry %d at %v", name, edge, u, v, cost, k, want)
			}
			edge++
		}
		c, err := dimer.ReadCertificateFor(t.Context(), strings.NewReader(string(proof)), f.Graph)
		if err != nil {
			t.Fatal(err)
		}
		if r, err := dimer.Verify(t.Context(), f.Graph, c); err != nil || r.Cost.String() != "-244156.59361295658636546" {
			t.Errorf("%s: the first release's certificate gives %v, %v", name, r, err)
		}
	}
}

func TestDigitsBeyondAFloatAreKept(t *testing.T) {
	f, err := Read(t.Context(), strings.NewReader("0.10000000000000000001,0.1\n0.2,0.2\n"), "m.csv", Options{Format: DenseMatrix, Bipartite: true})
	if err != nil {
		t.Fatal(err)
	}
	if _, _, cost := f.Graph.Edge(0); cost.String() != "0.10000000000000000001" {
		t.Errorf("the first cost is %v", cost)
	}
}
