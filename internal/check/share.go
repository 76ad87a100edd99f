package check

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/check/sift"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/share"
)

// On a cluster every rank checks the whole of a proof but for the slacks, of which it
// checks its share. That proves the claim if all hold the same proof (checkSameProof),
// if the shares cover every pair (inShares, checkBlocks), and if a flaw on any rank fails
// them all (agree). Without a share, each function here does what one process needs.

// checkSameProof compares a digest of the proof, and of the unit that it counts in.
func checkSameProof(ctx context.Context, in *instance.Instance, p *dual.Proof) error {
	if in.Share == nil {
		return nil
	}
	digest := sha256.New()
	write := func(list any) {
		fmt.Fprint(digest, binary.Size(list), " ")
		_ = binary.Write(digest, binary.LittleEndian, list) // a hash takes every list of integers
	}
	fmt.Fprintln(digest, in.N, in.Left, in.Exp(), p.Problem, p.Infeasible)
	write(p.Mate)
	write(p.Barrier)
	for _, l := range p.Layers {
		write([]int64{int64(l.Shift)})
		write(l.Y)
		write(l.In)
		write(l.Z)
		write(l.Parent)
	}
	all, err := share.Join(ctx, in.Share, [sha256.Size]byte(digest.Sum(nil)))
	if err == nil && len(slices.Compact(all)) > 1 {
		return Flaw("the ranks do not hold the same proof")
	}
	return err
}

// agree returns the flaw of the lowest rank that has found one.
func agree(ctx context.Context, s *share.Share, mine error) error {
	flaw, ok := errors.AsType[Flaw](mine)
	if s == nil || mine != nil && !ok {
		return mine
	}
	first, err := s.First(ctx, string(flaw))
	if err == nil && first != "" {
		return Flaw(first)
	}
	return err
}

// inShares is inParallel for tasks that the ranks take in turn. They must all have cut
// the work in the same way.
func inShares(ctx context.Context, s *share.Share, way byte, tasks, threads int, task func(i int) error) error {
	if s == nil {
		return inParallel(ctx, tasks, threads, task)
	}
	plans, err := share.Join(ctx, s, [2]int{int(way), tasks})
	if err != nil {
		return err
	}
	if len(slices.Compact(plans)) > 1 {
		return Flaw("internal error: the ranks divide the pairs in different ways")
	}
	rank, ranks := s.Rank(), s.Size()
	return agree(ctx, s, inParallel(ctx, (tasks-rank+ranks-1)/ranks, threads, func(i int) error { return task(rank + i*ranks) }))
}

// The ways to cut the work.
const (
	bySieve byte = iota
	byTree
)

// checkBlocks makes sure that the blocks of a matrix, in the order of the ranks, cover it.
func checkBlocks(ctx context.Context, in *instance.Instance) error {
	m := in.Matrix
	if in.Share == nil && len(m.Values) == m.Rows*m.Columns {
		return nil
	}
	blocks, err := share.Join(ctx, in.Share, m.Held)
	rows, columns := 0, 0 // from the first, that are covered in full
	for _, b := range blocks {
		if b.Top == rows && b.Left == 0 && b.Right == m.Columns {
			rows = b.Bottom
		}
		if b.Left == columns && b.Top == 0 && b.Bottom == m.Rows {
			columns = b.Right
		}
	}
	if err == nil && rows != m.Rows && columns != m.Columns {
		return Flaw("internal error: the ranks do not hold the whole matrix between them")
	}
	return err
}

// poolEntries replaces each NaN for which another rank has a number.
func poolEntries(ctx context.Context, s *share.Share, values []float64) error {
	if s == nil {
		return nil
	}
	type entry struct {
		place int
		value float64
	}
	var mine []entry
	for place, x := range values {
		if !math.IsNaN(x) {
			mine = append(mine, entry{place, x})
		}
	}
	all, err := share.Join(ctx, s, mine...)
	for _, e := range all {
		values[e.place] = e.value
	}
	return err
}

// checkAlike has each rank use its own best kernel, but plan by the speed of rank 0's.
func (s *pairScan) checkAlike(ctx context.Context) error {
	kernel := sift.Kernels()[0]
	speeds, err := share.Join(ctx, s.in.Share, kernel.Speed)
	if err != nil {
		return err
	}
	kernel.Speed = speeds[0]
	return s.check(ctx, kernel)
}

// auditShares is audit, with the tight pairs that all ranks have met.
func (v *sieve) auditShares(ctx context.Context) error {
	met, err := share.Sum(ctx, v.in.Share, v.tightMates.Load())
	if err != nil {
		return err
	}
	v.tightMates.Store(met)
	return v.audit()
}

// pool ends the scan of a share of the edges, given its outcome. Each pair takes the cost
// of its tight edge from the lowest rank that holds one. On the others its edge is -1.
func (s *edgeScan) pool(ctx context.Context, outcome error) (Report, error) {
	in := s.in
	if err := agree(ctx, in.Share, outcome); err != nil {
		return Report{}, err
	}
	var mine share.Notes
	for u := range s.found {
		if e := s.found[u].Load() - 1; e >= 0 {
			mine.Add(u, in.Costs.At(int(e)).String())
		}
	}
	costs := make([]string, in.N)
	err := in.Share.Read(ctx, mine, func(rank, u int, cost string) {
		if costs[u] != "" {
			return
		}
		costs[u] = cost
		if rank != in.Share.Rank() {
			s.found[u].Store(0)
		}
	})
	if err != nil {
		return Report{}, err
	}
	var report Report
	for u, v := range s.mate {
		if int(v) < u {
			continue
		}
		if costs[u] == "" {
			return Report{}, flawf("no edge without slack joins the pair %q, %q", in.Name(u), in.Name(int(v)))
		}
		cost, err := decimal.ParseWithin(costs[u], 2*decimal.MaxPlaces) // a cost may be the sum of two
		if err != nil {
			return Report{}, flawf("internal error: a rank sent the cost %q", costs[u])
		}
		report.Edges, report.Costs = append(report.Edges, s.found[u].Load()-1), append(report.Costs, cost)
		report.Cost = report.Cost.Add(cost)
	}
	return report, nil
}

// joinShares connects what the edges of other ranks connect. Each pass doubles the number
// of ranks whose edges the forest stands for.
func (c *components) joinShares(ctx context.Context, s *share.Share) error {
	for steps := 1; s != nil && steps < s.Size(); steps *= 2 {
		links, err := share.Pass(ctx, s, steps, c.link)
		if err != nil {
			return err
		}
		for v, parent := range links {
			if parent >= 0 {
				c.join(int32(v), parent)
			}
		}
	}
	return nil
}
