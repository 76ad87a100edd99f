package byterange

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/share"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/numpy"
	"github.com/dimer-go/dimer/internal/read/text"
)

// An Unsplit error says why a file must be read whole, as only the general reader can be
// trusted with it. All ranks return the same.
type Unsplit string //nolint:errname // It reads as the state of a file.

func (u Unsplit) Error() string { return string(u) }

const errOtherForm Unsplit = `it is no plain DIMACS "p edge" file, table of numbered edges headed u,v,cost, or .npy matrix of real numbers`

// The flags under which a file is still read in parts.
var (
	listFlags   = []string{"format=dimacs", "format=edges"}
	matrixFlags = []string{"format=matrix", "bipartite=true", "zero-cost=true"}
)

// A Part is one rank's share of a matrix or of a list of edges, with exact costs.
type Part struct {
	build.Parser
	layout
	ranks    *share.Share
	before   int   // the lines of the header and of lower ranks
	costless int64 // edges
}

// Line returns the line of the file that gave one of the part's edges, or 0.
func (p *Part) Line(edge int) int {
	if p.Format == build.DenseMatrix {
		return 0
	}
	return p.before + p.LineOf.At(edge)
}

// ReadPart reads this rank's share of the graph that one process would read, given the
// flags that say how. Where that would warn or have to guess, the error is an [Unsplit].
func ReadPart(ctx context.Context, in Input, flags map[string]string, threads int) (*Part, error) {
	p := &Part{ranks: &share.Share{Comm: cluster.From(ctx)}}
	array, known := numpy.OpenFile(in.File, in.Size), listFlags
	if array != nil {
		known = matrixFlags
	}
	for name, value := range flags {
		if !slices.Contains(known, name+"="+value) {
			return nil, Unsplit("flags say how to read it")
		}
	}
	if array != nil {
		p.Opts.Bipartite, p.Opts.ZeroCost = flags["bipartite"] != "", flags["zero-cost"] != ""
		return p, p.readMatrix(ctx, array)
	}
	in.Format = flags["format"]
	lines, failure := p.scanPart(ctx, in, threads)
	why, _ := errors.AsType[Unsplit](failure)
	err := p.agreeToSplit(ctx, why)
	if err != nil {
		return nil, err
	}
	p.before, err = p.settle(ctx, in, lines, failure)
	if err != nil {
		return nil, err
	}
	return p, p.finish(ctx)
}

// agreeToSplit returns the reason of the lowest rank that has one to read the file whole.
func (p *Part) agreeToSplit(ctx context.Context, why Unsplit) error {
	first, err := p.ranks.First(ctx, string(why))
	if err == nil && first != "" {
		return Unsplit(first)
	}
	return err
}

func (p *Part) scanPart(ctx context.Context, in Input, threads int) (lines int, err error) {
	// A table without a header takes judgment, so the format "edges" must not admit one.
	p.layout, err = readLayout(io.NewSectionReader(in.File, 0, in.Size), "")
	if err != nil || in.Format != "" && (in.Format == "dimacs") != p.dimacs() || p.vertices > instance.MaxVertices {
		return 0, errOtherForm
	}
	if !p.dimacs() && p.lines > 1 { // what precedes the header may be no comment in a table
		return 0, errOtherForm
	}
	p.Size = in.Size / int64(p.ranks.Size())
	if !p.dimacs() {
		p.Format = build.EdgeList
		return p.scan(ctx, in, threads, edgescan.Sink{Run: p.AddRun, Line: p.tableLine})
	}
	p.Format, p.In.N, p.In.Base = build.DIMACS, int(p.vertices), 1
	p.syntax.Fields = 3 // so that an edge without a cost is noticed
	return p.scan(ctx, in, threads, edgescan.Sink{Run: p.NumberedRun, Line: p.dimacsLine})
}

func (p *Part) dimacsLine(line []byte, number int) error {
	switch words := p.Split(line); {
	case text.IsRemark(words) || words[0][0] == 'c':
		return nil
	case string(words[0]) == "e":
		if len(words) == 3 {
			p.costless++
		}
		return p.AddWords(words[1:], 1, p.In.N, p.In.N, number)
	}
	return Unsplit("it has lines that are neither edges nor comments")
}

// tableLine takes the costs that the scanner leaves, such as 1e-05.
func (p *Part) tableLine(line []byte, number int) error {
	const other Unsplit = "not all its rows are plain numbers"
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	cells := split(line, p.syntax.Sep)
	if len(cells) != 3 || p.syntax.Fields != 3 {
		return other
	}
	var ends [2]int32
	for k := range ends {
		v, ok := text.Whole(cells[k])
		if !ok || v >= 1e9 || strconv.FormatInt(v, 10) != string(cells[k]) { // any other is a name
			return other
		}
		ends[k] = int32(v)
	}
	cost, err := decimal.Parse(cells[2])
	if err != nil {
		return other
	}
	return p.Add(ends[0], ends[1], cost, number)
}

// finish applies the rules for a list of edges to all the shares.
func (p *Part) finish(ctx context.Context) error {
	if err := p.commonUnit(ctx); err != nil {
		return err
	}
	if err := number(ctx, &p.In, p.dimacs()); err != nil {
		return err
	}
	sums := []int64{int64(len(p.In.U)), p.costless, int64(p.DropLoops()), p.tilt()}
	if err := cluster.Sum(ctx, p.ranks, sums); err != nil {
		return err
	}
	listed, costless, loops := sums[0], sums[1], sums[2]
	edges := listed - loops
	p.NoteLoops(int(loops))
	mirrored := sums[3] == 0 && edges > 0
	if mirrored {
		p.Keep(func(e int) bool { return p.In.U[e] < p.In.V[e] })
		p.Note("every edge is listed in both directions, and counts once")
		edges /= 2
	}
	p.ranks.Edges, p.In.Share = edges, p.ranks
	switch {
	case edges == 0 || build.CheckClaim(p.In.N, int(listed), 0) != nil:
		return Unsplit("it has too few edges")
	case costless != 0 && costless != listed:
		return Unsplit("only some of its edges have costs")
	case p.dimacs() && p.promised != listed && p.promised != edges:
		return Unsplit("its header gives another number of edges than it lists")
	case p.dimacs() || mirrored:
		return nil
	case loops > 0:
		return Unsplit("it has self-loops, as a table with two sides may")
	}
	return p.questionDirections(ctx)
}

// commonUnit counts the costs of all ranks in the finest unit that any needs.
func (p *Part) commonUnit(ctx context.Context) error {
	places, err := p.ranks.Max(ctx, -p.In.Costs.Exp)
	if costs := &p.In.Costs; costs.Len() == 0 {
		costs.Exp = -places
	} else {
		first := costs.At(0)
		costs.Set(0, decimal.New(1, -places))
		costs.Set(0, first)
	}
	return err
}

// tilt is this rank's term of a sum that is 0 if every edge is listed both ways at one cost.
func (p *Part) tilt() (sum int64) {
	costs := &p.In.Costs
	for e, u := range p.In.U {
		if costs.IsWide() {
			sum += tiltOf(int64(u), int64(p.In.V[e]), digest(costs.Wide[e], costs.Exp))
		} else {
			sum += tiltOf(int64(u), int64(p.In.V[e]), costs.Units[e])
		}
	}
	return sum
}

// digest returns the units of a cost if they fit, as on a rank whose costs all do, and
// otherwise a hash of its digits.
func digest(cost decimal.Decimal, exp int) int64 {
	hash, fits := cost.Units(exp)
	if fits {
		return hash
	}
	for _, digit := range []byte(cost.String()) {
		hash = scramble(hash + int64(digit))
	}
	return hash
}

// questionDirections refuses a table that gives many of its pairs both ways, as one of
// arcs or of two sides does. The ranks look up a sample of the pairs in all shares.
func (p *Part) questionDirections(ctx context.Context) error {
	const (
		probes  = 1 << 10
		oneIn   = 8       // of the pairs; one process asks from a third on
		filters = 1 << 18 // so that 1 edge in 256 is looked up by chance
	)
	in := &p.In
	key := func(e int) int64 { return int64(min(in.U[e], in.V[e]))<<32 | int64(max(in.U[e], in.V[e])) }
	var mine []int64
	for e := 0; e < len(in.U); e += int(p.ranks.Edges/probes) + 1 {
		mine = append(mine, key(e))
	}
	keys, err := share.Join(ctx, p.ranks, mine...)
	if err != nil {
		return err
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	filter, ways := make([]bool, filters), make([]uint8, len(keys))
	for _, k := range keys {
		filter[scramble(k)&(filters-1)] = true
	}
	for e, u := range in.U {
		if !filter[scramble(key(e))&(filters-1)] {
			continue
		}
		if i, found := slices.BinarySearch(keys, key(e)); found && u < in.V[e] {
			ways[i] |= 1
		} else if found {
			ways[i] |= 2
		}
	}
	err = cluster.Reduce(ctx, p.ranks, ways, func(_ int, a, b uint8) uint8 { return a | b })
	if err == nil && bytes.Count(ways, []byte{1 | 2})*oneIn > len(keys) {
		return Unsplit("many of its pairs are given in both directions")
	}
	return err
}
