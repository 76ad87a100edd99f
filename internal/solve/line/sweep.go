package line

import (
	"math"
	"slices"
)

// The flow across a gap between neighbours is the rows before it, less the columns in use
// before it. The k-th row takes the k-th column in use, so the rows that cross a gap are
// those nearest to it. All pairs then lie in their windows just if no flow exceeds the
// number of rows whose windows reach across.

// A gap follows a point.
type gap struct {
	at          int64 // of that point
	least, most int32 // flow
}

// Sweep finds the optimum within the windows, in linear time. They must let all rows be assigned.
func (l *Line) Sweep() {
	gaps := l.gaps()
	l.columns.unpairAll()
	j, unused := int32(0), l.chooseColumns(gaps)
	for i := range int32(len(l.rows.at)) {
		for unused[j] {
			j++
		}
		l.rows.pair(i, &l.columns.points, j)
		j++
	}
	l.setDuals(gaps)
}

func (l *Line) gaps() []gap {
	gaps, windows := make([]gap, len(l.Order)), l.rows.window
	var i, j int32          // the rows and columns passed
	var first, beyond int32 // the rows between these reach across
	for k, isRow := range l.isRow {
		if isRow {
			gaps[k].at = l.rows.at[i]
			i++
		} else {
			gaps[k].at = l.columns.at[j]
			j++
		}
		for first < i && windows[first].to <= j {
			first++
		}
		beyond = max(beyond, i)
		for int(beyond) < len(windows) && windows[beyond].from < j {
			beyond++
		}
		gaps[k].least, gaps[k].most = i-beyond, i-first
	}
	return gaps
}

// chooseColumns marks the columns that are left over.
//
// Going from left to right, the least cost so far is a convex function of the flow. It is
// kept as its slopes in rising order, one for each column. A gap adds its length × |flow|,
// which lowers the slopes below the flow 0 and raises those above, and its bounds cut off
// both ends. A row moves the place of the flow 0, and a column adds a slope of 0. The flow
// ends at 0, and the slopes below that are those of the columns not used. A positive slope
// never gets there, and is dropped.
func (l *Line) chooseColumns(gaps []gap) (unused []bool) {
	// At the position x, a slope is its key − x below the flow 0, and its key + x above.
	type slope struct {
		key    int64
		column int32
	}
	slopes := make([]slope, 0, len(l.columns.at))
	unused = make([]bool, len(l.columns.at))
	var below int32 // how many slopes are; or minus the rows that no column could serve yet
	var j int32
	for k, g := range gaps {
		if l.isRow[k] {
			below--
			if below >= 0 {
				slopes[below].key -= 2 * g.at
			}
		} else {
			for len(slopes) > int(max(below, 0)) && slopes[len(slopes)-1].key+g.at >= 0 {
				slopes = slopes[:len(slopes)-1]
			}
			slopes = append(slopes, slope{-g.at, j})
			if below >= 0 {
				slopes[below].key += 2 * g.at
			}
			below++
			j++
		}
		for ; below > -g.least; below-- {
			unused[slopes[0].column], slopes = true, slopes[1:]
		}
		slopes = slopes[:min(len(slopes), int(below+g.most))]
	}
	return unused
}

// setDuals prices the columns by the least function along the line that is not negative at a
// column, and falls no faster than it costs to send more flow that way. It is then 0 at the
// columns left over, and so proves the assignment.
func (l *Line) setDuals(gaps []gap) {
	const low = math.MinInt64 / 2
	height, flows := slices.Repeat([]int64{low}, len(gaps)), make([]int32, len(gaps))
	var flow, j int32
	for k, isRow := range l.isRow {
		if k > 0 && flow < gaps[k-1].most {
			height[k] = height[k-1] - fare(gaps[k].at-gaps[k-1].at, flow)
		}
		if isRow {
			flow++
		} else {
			height[k] = max(height[k], 0)
			if l.columns.mate[j] != none {
				flow--
			}
			j++
		}
		flows[k] = flow
	}
	for k := len(gaps) - 1; k >= 0; k-- {
		if flows[k] > gaps[k].least {
			height[k] = max(height[k], height[k+1]-fare(gaps[k+1].at-gaps[k].at, -flows[k]))
		}
		if !l.isRow[k] {
			j--
			l.columns.dual[j] = -height[k]
		}
	}
	for i, j := range l.rows.mate {
		l.rows.dual[i] = distance(l.rows.at[i], l.columns.at[j]) - l.columns.dual[j]
	}
}

// fare returns the cost of one more unit across a gap, given the flow in that direction.
func fare(length int64, flow int32) int64 {
	if flow < 0 {
		return -length
	}
	return length
}
