package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"
	"gonum.org/v1/gonum/mat"

	"github.com/dimer-go/dimer"
)

func numPy(descr, order, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, order, shape)
	return fmt.Sprintf("\x93NUMPY\x01\x00%c\x00%s%s", len(header), header, data)
}

// numericExamples maps a file to "ROWS COLS Int Real Complex", or to "!" and part
// of its error.
func numericExamples() map[string]string {
	return map[string]string{
		"":                          "0 0 [] [] []",
		"7\n":                       "1 1 [7] [] []",
		"1 2\n3 4\n":                "2 2 [1 2 3 4] [] []",
		"1,2,5\n3,4,6\n":            "2 3 [1 2 5 3 4 6] [] []",
		"1.0,1e2\n-3,4\n":           "2 2 [1 100 -3 4] [] []",
		"123456789012345678901,0\n": "1 2 [123456789012345678901 0] [] []",
		";a;b\na;0,5;1\nb;2;3\n":    "2 2 [] [0.5 1 2 3] []",
		"1\n2,3\n":                  "2 2 [1 2 2 3] [] []",
		"1,2\n,3\n":                 "2 2 [1 2 2 3] [] []",
		" (1+2j) (0-1j)\n 3j 4\n":   "2 2 [] [] [(1+2i) (0-1i) (0+3i) (4+0i)]",
		"1 + 2im,1.5-2i\n0,1e-3i\n": "2 2 [] [] [(1+2i) (1.5-2i) (0+0i) (0+0.001i)]",
		"(1+0j),(2+0j)\n":           "1 2 [1 2] [] []",
		"1/2,1/3\n-6/3,1\n":         "2 2 [] [0.5 0.3333333333333333 -2 1] []",
		"4/2 9/3\n":                 "1 2 [2 3] [] []",
		"1,2\n3,1/0\n":              "!1/0",
		numPy("<f2", "False", "1, 4", "\x66\x2e\xff\x7b\x01\x00\x00\xc1"): "1 4 [] [0.1 65504 6e-08 -2.5] []",
		"1,inf\n2,3\n":                         "!infinite",
		"1,2,3\n4,5\n6,7,8\n":                  "!2 values",
		"0.5,1e-350\n":                         "!range",
		"u,v,cost\n1,2,3\n":                    "!list of edges",
		"p edge 2 0\n":                         "!not read as a matrix",
		banner("array real general") + "0 0\n": "0 0 [] [] []",
		banner("array integer general") + "2 2\n1\n2\n3\n4\n":                    "2 2 [1 3 2 4] [] []",
		banner("array integer skew-symmetric") + "2 2\n5\n":                      "2 2 [0 -5 5 0] [] []",
		banner("array complex symmetric") + "2 2\n1 0\n2 1\n3 0\n":               "2 2 [] [] [(1+0i) (2+1i) (2+1i) (3+0i)]",
		banner("coordinate complex hermitian") + "2 2 1\n2 1 2 1\n":              "2 2 [] [] [(0+0i) (2-1i) (2+1i) (0+0i)]",
		banner("coordinate real general") + "2 2 3\n1 2 0.1\n1 2 0.2\n2 2 1\n":   "2 2 [] [0 0.3 0 1] []",
		banner("coordinate pattern symmetric") + "2 2 2\n1 1\n2 1\n":             "2 2 [1 1 1 0] [] []",
		banner("coordinate pattern symmetric") + "2 2 2\n1 2\n2 1\n":             "!both triangles",
		banner("coordinate pattern general") + "90000 90000 0\n":                 "!limit",
		numPy("<f8", "False", "0, 0", ""):                                        "0 0 [] [] []",
		numPy("|b1", "False", "1, 2", "\x01\x00"):                                "1 2 [1 0] [] []",
		numPy("|i1", "True", "2, 2", "\x01\x02\x03\xff"):                         "2 2 [1 3 2 -1] [] []",
		numPy(">i2", "False", "1, 1", "\xff\x00"):                                "1 1 [-256] [] []",
		numPy("<u8", "False", "1, 1", strings.Repeat("\xff", 8)):                 "1 1 [18446744073709551615] [] []",
		numPy("<c8", "False", "1, 1", "\x00\x00\x80\x3f\x00\x00\x00\xc0"):        "1 1 [] [] [(1-2i)]",
		numPy("<f8", "False", "200000000, 200000000", strings.Repeat("\x00", 8)): "!ends after 1",
		numPy("|O", "False", "1, 1", ""):                                         "!must hold",
		numPy("|i1", "False", "2,", "ab"):                                        "!two dimensions",
	}
}

func TestReadMatrix(t *testing.T) {
	for content, want := range numericExamples() {
		m, err := ReadMatrix(t.Context(), strings.NewReader(content), "input", Options{})
		if cause, refused := strings.CutPrefix(want, "!"); refused {
			if !errors.Is(err, dimer.ErrInvalid) || !strings.Contains(err.Error(), cause) {
				t.Errorf("%q: got the error %v, want %q", content, err, cause)
			}
		} else if err != nil {
			t.Errorf("%q: %v", content, err)
		} else if got := fmt.Sprint(m.Rows, m.Cols, m.Int, m.Real, m.Complex); got != want || m.Int == nil && m.Real == nil && m.Complex == nil {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

// TestNumPyAgainstLibrary reads what another implementation writes, and the reverse.
func TestNumPyAgainstLibrary(t *testing.T) {
	want := mat.NewDense(2, 3, []float64{0.1, -2, 3e-20, 4, 5, 1e18})
	var theirs, ours bytes.Buffer
	if err := npy.Write(&theirs, want); err != nil {
		t.Fatal(err)
	}
	example{opts: Options{Metric: "manhattan"}, want: "2: 1-2=1000000000000000000"}.check(t, theirs.String())
	f, err := Read(t.Context(), &theirs, "input", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Write(t.Context(), &ours, f, WriteOptions{Name: "out.npy"}); err != nil {
		t.Fatal(err)
	}
	var got mat.Dense
	if err := npy.Read(&ours, &got); err != nil || !mat.Equal(&got, want) {
		t.Errorf("got %v, %v", mat.Formatted(&got), err)
	}
}
