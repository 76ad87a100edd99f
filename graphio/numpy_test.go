package graphio

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

func bytesArray(shape string, entries ...int8) string {
	var data []byte
	for _, x := range entries {
		data = append(data, byte(x))
	}
	return numPy("|i1", "False", shape, string(data))
}

func vector(entries ...int8) string { return bytesArray(fmt.Sprint(len(entries), ","), entries...) }

// sparseLayouts holds the matrix with the rows 1 0 2 0 and 0 3 4 0 in each way.
func sparseLayouts() map[string]map[string]string {
	layouts := map[string]map[string]string{
		"csr":            {"data": vector(1, 2, 3, 4), "indices": vector(0, 2, 1, 2), "indptr": vector(0, 2, 4)},
		"csc":            {"data": vector(1, 3, 2, 4), "indices": vector(0, 1, 0, 1), "indptr": vector(0, 1, 2, 4, 4)},
		"coo":            {"data": vector(1, 1, 2, 3, 3), "row": vector(1, 0, 0, 1, 1), "col": vector(2, 0, 2, 1, 2)},
		"coo as coords":  {"data": vector(1, 2, 3, 4), "coords": bytesArray("2, 4", 0, 0, 1, 1, 0, 2, 1, 2)},
		"dia":            {"data": bytesArray("3, 3", 1, 3, 9, 9, 0, 4, 9, 9, 2), "offsets": vector(0, 1, 2)},
		"bsr":            {"data": bytesArray("2, 2, 2", 1, 0, 0, 3, 2, 0, 4, 0), "indices": vector(0, 1), "indptr": vector(0, 2)},
		"bsr by columns": {"data": numPy("|i1", "True", "2, 2, 2", "\x01\x02\x00\x04\x00\x00\x03\x00"), "indices": vector(0, 1), "indptr": vector(0, 2)},
	}
	for name, arrays := range layouts {
		arrays["format"], arrays["shape"] = numPy("|S3", "False", "", name[:3]), vector(2, 4)
	}
	return layouts
}

func TestSparseLayouts(t *testing.T) {
	for name, arrays := range sparseLayouts() {
		t.Run(name, func(t *testing.T) {
			content := zipped(".npy", arrays)
			for _, form := range []string{content, gzipped(content)} {
				example{want: "6/2: c1-r1=1 c2-r2=3 c3-r1=2 c3-r2=4"}.check(t, form)
			}
			m, err := ReadMatrix(t.Context(), strings.NewReader(content), "input", Options{})
			if err != nil || fmt.Sprint(m.Int) != "[1 0 2 0 0 3 4 0]" {
				t.Errorf("got %v, %v", m, err)
			}
		})
	}
}

func csrWith(changes map[string]string) string {
	arrays := sparseLayouts()["csr"]
	maps.Copy(arrays, changes)
	return zipped(".npy", arrays)
}

func TestArrays(t *testing.T) {
	pair, rows := bytesArray("2, 2", 0, 5, 5, 0), bytesArray("2, 3", 0, 1, 9, 2, 3, 8)
	two := zipped(".npy", map[string]string{"a": pair, "b": rows})
	checkExamples(t, []example{
		{name: "savez", content: zipped(".npy", map[string]string{"arr_0": pair}), want: "2: 1-2=5"},
		{name: "two arrays", content: two, want: "0! --sheet"},
		{name: "one picked", content: two, opts: Options{Sheet: "a"}, want: "2: 1-2=5"},
		{name: "edges", content: rows, opts: columns("1,2,3"), want: "4: 0-1=9 2-3=8"},
		{name: "False", content: numPy("|b1", "False", "1, 2", "\x00\x01"), want: "3/1: c2-r1=1"},
		{name: "stored zero", content: csrWith(map[string]string{"data": vector(0, 2, 3, 4)}), want: "6/2: c1-r1=0 c2-r2=3 c3-r1=2 c3-r2=4"},
		{name: "lopsided", content: csrWith(map[string]string{"shape": vector(2, 2), "indices": vector(0, 1, 0, 1)}), want: "0! --bipartite"},
		{name: "index beyond", content: csrWith(map[string]string{"indices": vector(0, 4, 1, 2)}), want: "0! damaged"},
		{name: "starts fall", content: csrWith(map[string]string{"indptr": vector(0, 3, 2)}), want: "0! damaged"},
		{name: "too few indices", content: csrWith(map[string]string{"indices": vector(0)}), want: "0! 4 integers"},
		{name: "one dimension", content: csrWith(map[string]string{"shape": vector(4)}), want: "0! two dimensions"},
	})
}
