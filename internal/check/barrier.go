package check

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
)

func checkInfeasible(ctx context.Context, in *instance.Instance, rules *referee, p *dual.Proof) (Report, error) {
	wanted := p.Problem.Pairs
	switch p.Problem.Match {
	case dual.Perfect:
		wanted = (in.N + 1) / 2
	case dual.Maximum, dual.Any:
		return Report{}, Flaw("it calls a problem infeasible that always has an answer")
	}
	parts, err := split(ctx, in, rules, p.Barrier)
	if err != nil {
		return Report{}, err
	}
	if most := parts.mostPairs(); most >= wanted {
		return Report{}, flawf("the barrier does not rule the matching out: it allows %d pairs", most)
	}
	return Report{OddComponents: parts.odd()}, nil
}

// Stranded checks that a graph has no fractional perfect matching, and so no whole one.
// Taking out the barrier must leave more vertices without an edge than it has, since
// it alone can cover those. Stranded returns them, each as a component.
func Stranded(ctx context.Context, in *instance.Instance, barrier []int32) ([][]int, error) {
	parts, err := split(ctx, in, newReferee(in), barrier)
	if err != nil {
		return nil, err
	}
	alone := slices.DeleteFunc(parts.odd(), func(part []int) bool { return len(part) > 1 })
	if len(alone) <= len(barrier) {
		return nil, flawf("the barrier has %d vertices, and strands only %d", len(barrier), len(alone))
	}
	return alone, nil
}

// components is a union-find forest over what a barrier leaves of a graph.
type components struct {
	link    []int32 // the parent, or at a root minus the component's size
	removed []bool
	barrier int
}

// split takes the barrier out of the graph.
func split(ctx context.Context, in *instance.Instance, rules *referee, barrier []int32) (*components, error) {
	c := &components{link: make([]int32, in.N), removed: make([]bool, in.N), barrier: len(barrier)}
	for v := range c.link {
		c.link[v] = -1
	}
	for _, v := range barrier {
		if v < 0 || int(v) >= in.N || c.removed[v] {
			return nil, Flaw("the barrier is not a set of vertices")
		}
		c.removed[v] = true
	}
	if in.Points != nil && c.lacksSide(in.Left) {
		return c, nil
	}
	if in.Points != nil && rules != nil {
		return c, c.joinAllowed(ctx, in, rules)
	}
	if in.Points != nil {
		c.joinPoints(in.Left)
	}
	if in.Matrix != nil {
		return c, c.joinEntries(ctx, in, rules)
	}
	for e, u := range in.U {
		if e%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if rules.allowsEdge(in, e) {
			c.join(u, in.V[e])
		}
	}
	return c, c.joinShares(ctx, in.Share)
}

// lacksSide reports whether the barrier has all of one of two sides, and so leaves no pair.
func (c *components) lacksSide(left int) bool {
	return left > 0 && (!slices.Contains(c.removed[:left], false) || !slices.Contains(c.removed[left:], false))
}

// joinPoints connects what remains of a complete graph, which is bipartite if
// left is positive. It must lack no side.
func (c *components) joinPoints(left int) {
	if hub := slices.Index(c.removed[left:], false); hub >= 0 {
		for v := range c.link {
			c.join(int32(left+hub), int32(v))
		}
	}
}

func (c *components) join(u, v int32) {
	if c.removed[u] || c.removed[v] {
		return
	}
	u, v = c.root(u), c.root(v)
	if u == v {
		return
	}
	if c.link[u] > c.link[v] {
		u, v = v, u
	}
	c.link[u] += c.link[v]
	c.link[v] = u
}

// root takes O(log n) steps, since join hangs the smaller tree from the larger.
func (c *components) root(v int32) int32 {
	for c.link[v] >= 0 {
		v = c.link[v]
	}
	return v
}

func (c *components) isOddRoot(v int32) bool {
	return !c.removed[v] && c.link[v] < 0 && c.link[v]%2 != 0
}

// mostPairs is the Tutte–Berge bound on the size of a matching.
func (c *components) mostPairs() int {
	missed := -c.barrier
	for v := range c.link {
		if c.isOddRoot(int32(v)) {
			missed++
		}
	}
	return (len(c.link) - max(missed, 0)) / 2
}

// odd lists the odd components.
func (c *components) odd() [][]int {
	var lists [][]int
	place := make([]int32, len(c.link)) // per root: its index in lists, from 1
	for v := range c.link {
		root := c.root(int32(v))
		if !c.isOddRoot(root) {
			continue
		}
		if place[root] == 0 {
			lists = append(lists, make([]int, 0, -c.link[root]))
			place[root] = int32(len(lists))
		}
		lists[place[root]-1] = append(lists[place[root]-1], v)
	}
	return lists
}
