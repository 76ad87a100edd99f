package line

import "context"

// Cover returns nil if all rows can be assigned. Otherwise it marks the vertices of König's
// cover: the columns that the rows left out of a largest matching can reach by alternating
// paths, and the rows that they cannot.
//
// Each row first takes the leftmost column that it can, which under windows alone is a
// largest matching. Rounds of depth-first searches that share no column then enlarge it
// (Pothen and Fan, 1990).
func (l *Line) Cover(ctx context.Context) ([]bool, error) {
	l.divide()
	rows, columns := l.rowLanes, l.columnLanes
	n := len(columns.at)
	c := coverer{Line: l, free: newStock(n), unseen: newStock(n), stuck: make([]bool, len(rows.at))}
	columns.unpairAll()
	var waiting []int32
	for i := range int32(len(rows.at)) {
		if err := c.poll(ctx); err != nil {
			return nil, err
		}
		if !c.takeFree(i) {
			waiting = append(waiting, i)
		}
	}
	for c.direction = right; len(waiting) > 0; c.direction = -c.direction {
		still := waiting[:0]
		for _, i := range waiting {
			if found, err := c.augment(ctx, i); err != nil {
				return nil, err
			} else if !found {
				still = append(still, i)
			}
		}
		if len(still) == len(waiting) {
			return c.cover(), nil
		}
		for j := range int32(n) {
			c.unseen.put(j)
		}
		waiting = still
	}
	return nil, nil
}

type coverer struct {
	*Line
	meter
	free, unseen stock
	stuck        []bool // per row: it has no free column
	direction    int32  // of this round's searches
	path         []step
}

// A step is a view of a row on a path, and the column in it that the row is trying.
type step struct{ view, column int32 }

// first returns the first column of a view that is in a stock and allowed, from j on, or none.
func (c *coverer) first(s *stock, v view, j, direction int32) int32 {
	for j = s.next(j, direction); v.holds(j); j = s.next(j+direction, direction) {
		c.work++
		if c.admits(&c.rowLanes.points, v.point, &c.columnLanes.points, j) {
			return j
		}
	}
	return none
}

// takeFree gives row i a free column, and reports whether it could.
func (c *coverer) takeFree(i int32) bool {
	rows := c.rowLanes
	if c.stuck[i] {
		return false
	}
	for _, v := range rows.views[rows.sight[i].from:rows.sight[i].to] {
		if j := c.first(&c.free, v, v.from, right); j != none {
			c.free.take(j)
			rows.pair(i, &c.columnLanes.points, j)
			return true
		}
	}
	c.stuck[i] = true
	return false
}

// augment gives a row a column by a path through unseen ones, and reports whether it could.
func (c *coverer) augment(ctx context.Context, root int32) (bool, error) {
	rows, columns := c.rowLanes, c.columnLanes
	c.path = append(c.path[:0], c.enter(rows.sight[root].from))
	for len(c.path) > 0 {
		if err := c.poll(ctx); err != nil {
			return false, err
		}
		top := &c.path[len(c.path)-1]
		v := rows.views[top.view]
		top.column = c.first(&c.unseen, v, top.column, c.direction)
		switch j := top.column; {
		case j == none && top.view+1 < rows.sight[v.point].to:
			*top = c.enter(top.view + 1)
		case j == none:
			c.path = c.path[:len(c.path)-1]
		case c.takeFree(columns.mate[j]):
			c.unseen.take(j)
			for _, s := range c.path {
				rows.pair(rows.views[s.view].point, &columns.points, s.column)
			}
			return true, nil
		default:
			c.unseen.take(j)
			c.path = append(c.path, c.enter(rows.sight[columns.mate[j]].from))
		}
	}
	return false, nil
}

func (c *coverer) enter(view int32) step {
	if c.direction == left {
		return step{view, c.rowLanes.views[view].to - 1}
	}
	return step{view, c.rowLanes.views[view].from}
}

// cover reads the cover off a round that found no path.
func (c *coverer) cover() []bool {
	covered := make([]bool, len(c.Order))
	for j, i := range c.columnLanes.mate {
		switch {
		case !c.unseen.has(int32(j)):
			covered[c.columnLanes.vertex[j]] = true
		case i != none:
			covered[c.rowLanes.vertex[i]] = true
		}
	}
	return covered
}

// A meter counts the pairs looked at.
type meter struct{ work, polled int64 }

// poll looks at the context after each millisecond or so of work.
func (m *meter) poll(ctx context.Context) error {
	if m.work-m.polled < 1<<17 {
		return nil
	}
	m.polled = m.work
	return ctx.Err()
}
