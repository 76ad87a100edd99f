package build

import (
	"sort"
)

// A LineTable maps edges to lines. It needs one entry for a whole list of edges,
// or for a row of a matrix.
type LineTable []lineRun

// In a lineRun, edge first+k is on line+k×step.
type lineRun struct {
	first, step int32
	line        int
}

func (r lineRun) at(e int) int { return r.line + (e-int(r.first))*int(r.step) }

// At returns the line of edge e, or 0.
func (t LineTable) At(e int) int {
	if i := t.find(e); i >= 0 {
		return t[i].at(e)
	}
	return 0
}

// find returns the run that holds edge e, or -1.
func (t LineTable) find(e int) int {
	return sort.Search(len(t), func(i int) bool { return int(t[i].first) > e }) - 1
}

// Add records the line of edge e, which follows those recorded.
func (t *LineTable) Add(e, line int) {
	if n := len(*t); n > 0 {
		last := &(*t)[n-1]
		if step := line - last.line; e == int(last.first)+1 && step == int(int32(step)) {
			last.step = int32(step)
		}
		if last.at(e) == line {
			return
		}
	}
	*t = append(*t, lineRun{int32(e), 1, line})
}

// addRun records a run of edges that follows those recorded.
func (t *LineTable) addRun(r lineRun) {
	if n := len(*t); n == 0 || (*t)[n-1].step != r.step || (*t)[n-1].at(int(r.first)) != r.line {
		*t = append(*t, r)
	}
}
