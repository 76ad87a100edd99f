package halflp

import "context"

// A Proposal is a new solution for some nodes. They must include every exposed
// node, and with each node its mate or its whole cycle.
type Proposal struct {
	Nodes []int32
	// Cover is the solution, and Dual a guess at the duals, by index into Nodes.
	Cover
	Dual []int64
}

// A test looks for duals that prove a cover optimal. On the double cover each node
// has a left and a right dual. Tightness fixes the left dual of Next[i] from the
// right dual of i, which leaves bounds on differences of right duals: a shortest
// path problem, solved by Bellman and Ford's method. A negative cycle shows that
// the cover can be improved.
type test struct {
	nodes   []trial // valid for the nodes in LP.seen
	touched []int32
	queue   []int32
	walk    int64 // numbers the walks that look for cycles
}

type trial struct {
	right  int64
	walk   int64
	parent int32 // the node whose scan last lowered right, or -1
	was    Step  // Next and Edge before the proposal
	queued bool
}

// Adopt installs the proposal, with duals that prove it optimal for the nodes it
// covers. Where there are none it exposes nodes until there are. It never uses an
// edge that neither the proposal nor the old solution did. After an error the
// cover is of no further use; the duals survive a cancellation. It returns the
// number of arcs that it read, and if that exceeds limit, has changed nothing.
func (lp *LP) Adopt(ctx context.Context, p *Proposal, limit int64) (read int64, err error) {
	lp.install(p)
	t := &lp.test
	var batch []int32
	for scans, polled := 0, 0; len(t.queue) > 0; {
		batch, t.queue = t.queue, batch[:0]
		for _, i := range batch {
			polled++
			if polled%pollEvery == 0 && ctx.Err() != nil {
				return read, ctx.Err()
			}
			t.nodes[i].queued = false
			if t.nodes[i].right < -maxDual {
				return read, ErrRange
			}
			read += 1 + int64(len(lp.arcs[lp.Next[i]]))
			if read > limit {
				lp.withdraw()
				return read, nil
			}
			lp.propagate(i)
		}
		scans += len(batch)
		if 4*scans >= len(t.touched) { // the scans then pay for this walk over the nodes
			scans = 0
			lp.breakCycles()
		}
	}
	return read, lp.symmetrize()
}

// withdraw brings back the old cover. The duals have not changed yet.
func (lp *LP) withdraw() {
	for _, i := range lp.test.touched {
		was := lp.test.nodes[i].was
		lp.Next[i], lp.Edge[i] = was.Node, was.Edge
	}
}

func (lp *LP) install(p *Proposal) {
	t := &lp.test
	if t.nodes == nil {
		t.nodes = make([]trial, lp.g.N)
	}
	t.touched, t.queue = t.touched[:0], t.queue[:0]
	lp.seen.clear()
	for k, i := range p.Nodes {
		lp.touch(i)
		lp.Next[i], lp.Edge[i] = p.Nodes[p.Next[k]], p.Edge[k]
		if p.IsExposed(int32(k)) {
			lp.exposed = append(lp.exposed, i)
		} else if !p.IsPaired(int32(k)) {
			lp.irregular = append(lp.irregular, i)
		}
	}
	for k, i := range p.Nodes {
		// The other nodes may never be scanned, so their arcs are heeded here.
		rise := p.Dual[k] - lp.dual[i]
		if rise > 0 {
			for _, a := range lp.arcs[i] {
				if j, slack := lp.Follow(i, a); slack < rise && !lp.seen.has(j) {
					rise = slack
				}
			}
		}
		t.nodes[i].right += rise
		t.push(i)
	}
}

// touch brings node i into the test, with its mate or its cycle.
func (lp *LP) touch(i int32) {
	for ; lp.seen.add(i); i = lp.Next[i] {
		lp.test.nodes[i] = trial{right: lp.dual[i], parent: -1, was: Step{lp.Next[i], lp.Edge[i]}}
		lp.test.touched = append(lp.test.touched, i)
	}
}

func (t *test) push(i int32) {
	if !t.nodes[i].queued {
		t.nodes[i].queued = true
		t.queue = append(t.queue, i)
	}
}

func (lp *LP) right(i int32) int64 {
	if lp.seen.has(i) {
		return lp.test.nodes[i].right
	}
	return lp.dual[i]
}

// tie returns the right dual of i plus the left dual of Next[i]. An exposed
// blossom is held at its floor; any other exposed node has no tie.
func (lp *LP) tie(i int32) (sum int64, ok bool) {
	switch e := lp.Edge[i]; {
	case e < 0:
		floor := lp.Floor(i)
		return 2 * floor, floor != NoFloor
	case lp.Next[i] == i:
		host := lp.place[lp.g.U[e]].node ^ lp.place[lp.g.V[e]].node ^ i
		return 2 * (lp.cost(e) - lp.Floor(host)), true
	default:
		return lp.cost(e), true
	}
}

// propagate lowers the right duals that the right dual of i bounds.
func (lp *LP) propagate(i int32) {
	tie, ok := lp.tie(i)
	if !ok {
		return
	}
	right := lp.right(i)
	left := tie - right
	for _, a := range lp.arcs[lp.Next[i]] {
		p := lp.place[a.to]
		if limit := a.cost - p.offset - left; limit < lp.right(p.node) {
			lp.lower(p.node, limit, i)
		}
	}
	if floor := lp.Floor(i); floor != NoFloor {
		before := i
		for lp.Next[before] != i {
			before = lp.Next[before]
		}
		tie, _ = lp.tie(before)
		if limit := tie + right - 2*floor; limit < lp.right(before) {
			lp.lower(before, limit, i)
		}
	}
}

func (lp *LP) lower(i int32, right int64, parent int32) {
	lp.touch(i)
	lp.test.nodes[i].right, lp.test.nodes[i].parent = right, parent
	lp.test.push(i)
}

// breakCycles exposes a node on each cycle of parents.
func (lp *LP) breakCycles() {
	t := &lp.test
	first := t.walk + 1
	for _, i := range t.touched {
		t.walk++
		for i >= 0 && t.nodes[i].walk < first {
			t.nodes[i].walk = t.walk
			i = t.nodes[i].parent
		}
		if i >= 0 && t.nodes[i].walk == t.walk {
			lp.breakCycle(i)
		}
	}
}

// breakCycle prefers a node without a mate, which leaves one node exposed, not two.
func (lp *LP) breakCycle(start int32) {
	t := &lp.test
	victim := start
	for i := t.nodes[start].parent; i != start; i = t.nodes[i].parent {
		if !lp.IsExposed(i) && (lp.IsExposed(victim) || !lp.IsPaired(i)) {
			victim = i
		}
	}
	for i := victim; ; {
		t.nodes[i].parent = -1
		t.push(i)
		i = lp.Next[i]
		if i == victim {
			break
		}
	}
	lp.uncover(victim)
}

// symmetrize gives each node the mean of its two duals. A mean that is not whole
// goes to the nearest even number: costs are even, so that keeps tight edges tight
// and the others feasible.
func (lp *LP) symmetrize() error {
	t := &lp.test
	inRange := true
	for _, i := range t.touched {
		if tie, ok := lp.tie(i); ok {
			j := lp.Next[i]
			twice := tie - t.nodes[i].right + t.nodes[j].right
			if twice&3 == 3 {
				twice++
			}
			inRange = lp.setDual(j, twice>>1) && inRange
		}
	}
	for _, i := range t.touched {
		if lp.IsExposed(i) {
			rise := max(t.nodes[i].right, lp.Floor(i)) - lp.dual[i]
			for _, a := range lp.arcs[i] {
				_, slack := lp.Follow(i, a)
				rise = min(rise, slack)
			}
			inRange = lp.setDual(i, lp.dual[i]+rise) && inRange
		}
	}
	if !inRange {
		return ErrRange
	}
	return nil
}
