package certificate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/model/share"
)

// A subject identifies the graph that a certificate is about, in a way that
// does not depend on the order of its vertices and edges.
type subject struct {
	fingerprint string
	// exponent is the power of ten that the duals count multiples of.
	exponent int
	vertices []string
	rules    rulesFile
	// later says that it was read from a file of a version after the first.
	later bool
}

func newSubject(ctx context.Context, in *instance.Instance) (*subject, error) {
	s := &subject{exponent: in.Exp(), vertices: in.Names}
	if in.Names == nil {
		s.vertices = make([]string, in.N)
		for v := range s.vertices {
			s.vertices[v] = in.Name(v)
		}
	}
	s.rules = newRulesFile(in, s.vertices)
	sum, err := fingerprint(ctx, in, s.vertices)
	s.fingerprint = fmt.Sprintf("%016x", sum)
	return s, err
}

// Align returns the proof of c in the numbering of in, and in with the unit and the
// kind of distance of the proof. It rejects a certificate that was written for another graph.
func (c *Certificate) Align(ctx context.Context, in *instance.Instance) (dual.Proof, *instance.Instance, error) {
	if c.subject == nil {
		return c.whole(), in, nil
	}
	if in.Share != nil && c.subject.later {
		return dual.Proof{}, nil, fault.Invalid("ranks share the check only of a certificate of version 1: verify this one in one process")
	}
	actual, err := newSubject(ctx, in)
	if err != nil {
		return dual.Proof{}, nil, err
	}
	if actual.fingerprint != c.subject.fingerprint && in.Points != nil && in.Left > 0 {
		actual.fingerprint, err = fingerprintFromOtherSide(ctx, in, actual.vertices)
		if err != nil {
			return dual.Proof{}, nil, err
		}
	}
	if actual.fingerprint != c.subject.fingerprint && in.Points != nil {
		if former := in.Points.Former(); former != nil {
			earlier := *in
			earlier.Points = former
			return c.Align(ctx, &earlier)
		}
	}
	if earlier := withFormerNames(in, c.subject); actual.fingerprint != c.subject.fingerprint && earlier != nil {
		return c.Align(ctx, earlier)
	}
	places, err := c.subject.locate(actual)
	if err != nil {
		return dual.Proof{}, nil, err
	}
	in, err = inUnit(in, c.subject.exponent)
	return renumber(c.whole(), places), in, err
}

// metricNames are part of the file format.
var metricNames = [...]string{
	metric.Euclidean: "euclidean", metric.Manhattan: "manhattan", metric.Line: "line",
	metric.Haversine: "great-circle", metric.ChordHaversine: "haversine",
	metric.RoundedEuclidean: "EUC", metric.CeilEuclidean: "CEIL", metric.RoundedManhattan: "MAN",
	metric.RoundedMaximum: "MAX", metric.ATT: "ATT", metric.GEO: "GEO",
}

// fingerprint sums a hash of each vertex and each edge, as docs/certificates.md
// lays down. It catches mix-ups; the soundness of a proof does not rest on it.
func fingerprint(ctx context.Context, in *instance.Instance, names []string) (uint64, error) {
	var sum uint64
	tags := make([]uint64, in.N)
	for v, name := range names {
		tags[v] = hashText(name)
		if p := in.Points; p != nil {
			tags[v] = mix(tags[v] + hashText(metricNames[p.Kind]))
			if v < in.Left {
				tags[v] = mix(tags[v] + 1)
			}
			for _, x := range p.Coords[v*p.Dim:][:p.Dim] {
				if x == 0 {
					x = 0 // not −0
				}
				tags[v] = mix(tags[v] + math.Float64bits(x))
			}
		}
		sum += tags[v]
	}
	if in.Matrix != nil {
		entries, err := sumEntries(ctx, in.Matrix, tags)
		return sum + entries, err
	}
	var digits [20]byte
	vertices := sum
	for e, u := range in.U {
		if e%(1<<14) == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		switch v := in.V[e]; {
		case u == v:
		case in.Costs.Exp == 0 && !in.Costs.IsWide():
			sum += mix(mix(tags[u]+tags[v]) + hashText(strconv.AppendInt(digits[:0], in.Costs.Units[e], 10)))
		default:
			sum += mix(mix(tags[u]+tags[v]) + hashText(in.Costs.At(e).String()))
		}
	}
	edges, err := share.Sum(ctx, in.Share, sum-vertices)
	return vertices + edges, cmp.Or(err, ctx.Err())
}

// fingerprintFromOtherSide returns the fingerprint that points on two sides would have with
// the second side first. Which is first hangs on the order of the rows, and changes no edge.
func fingerprintFromOtherSide(ctx context.Context, in *instance.Instance, names []string) (string, error) {
	p, split := in.Points, in.Left*in.Points.Dim
	turned := instance.Instance{
		N: in.N, Left: in.N - in.Left,
		Points: &metric.Points{Kind: p.Kind, Dim: p.Dim, Coords: slices.Concat(p.Coords[split:], p.Coords[:split])},
	}
	sum, err := fingerprint(ctx, &turned, slices.Concat(names[in.Left:], names[:in.Left]))
	return fmt.Sprintf("%016x", sum), err
}

// withFormerNames returns in under the names of the first release, if s uses those, or nil.
func withFormerNames(in *instance.Instance, s *subject) *instance.Instance {
	if in.FormerName == nil || len(s.vertices) == 0 {
		return nil
	}
	earlier := *in
	earlier.Names, earlier.FormerName = make([]string, in.N), nil
	for v := range earlier.Names {
		earlier.Names[v] = cmp.Or(in.FormerName[in.Name(v)], in.Name(v))
	}
	if !slices.Contains(earlier.Names, s.vertices[0]) {
		return nil
	}
	return &earlier
}

// sumEntries hashes the edges of a matrix as those of a list are.
func sumEntries(ctx context.Context, m *matrix.Matrix, tags []uint64) (sum uint64, err error) {
	for u := 0; u < m.Rows && ctx.Err() == nil; u++ {
		values, first := m.Row(u)
		for j, x := range values {
			if !math.IsNaN(x) {
				sum += mix(mix(tags[u]+tags[first+j]) + hashText(m.Cost(u, first+j).String()))
			}
		}
	}
	sum, err = share.Sum(ctx, m.Ranks, sum)
	return sum, cmp.Or(err, ctx.Err())
}

// hashText is 64-bit FNV-1a, then mix.
func hashText[Text string | []byte](text Text) uint64 {
	h := uint64(0xcbf29ce484222325)
	for i := range len(text) {
		h = (h ^ uint64(text[i])) * 0x100000001b3
	}
	return mix(h)
}

// mix is the finalizer of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// locate checks that s describes the same graph as actual, and returns the
// number there of each of its vertices.
func (s *subject) locate(actual *subject) ([]int32, error) {
	const different = "it is for a different graph: "
	if len(s.vertices) != len(actual.vertices) {
		return nil, fault.Rejected(different+"it names %d vertices, and this one has %d", len(s.vertices), len(actual.vertices))
	}
	places := make([]int32, len(s.vertices))
	moved := map[string]int32{}
	for v, name := range actual.vertices {
		places[v] = int32(v)
		if name != s.vertices[v] {
			moved[name] = int32(v)
		}
	}
	for i, name := range s.vertices {
		if name == actual.vertices[i] {
			continue
		}
		v, ok := moved[name]
		if !ok {
			return nil, fault.Rejected(different+"its vertex %q is not in this one, or is named twice", name)
		}
		places[i] = v
		delete(moved, name)
	}
	if s.fingerprint != actual.fingerprint {
		return nil, fault.Rejected(different + "the vertices are the same, but the edges or their costs are not")
	}
	return places, s.rules.compare(&actual.rules, places)
}

// renumber returns p with vertex i called places[i]. Whatever is malformed in p
// stays so, for the checker to reject.
func renumber(p dual.Proof, places []int32) dual.Proof {
	rename := func(vertices []int32) []int32 {
		renamed := make([]int32, len(vertices))
		for i, v := range vertices {
			renamed[i] = v
			if v >= 0 && int(v) < len(places) {
				renamed[i] = places[v]
			}
		}
		return renamed
	}
	if p.Evidence != nil {
		p.Evidence = renumberEvidence(*p.Evidence, places, rename)
	}
	if p.Evidence != nil && p.Evidence.Gadget != nil {
		return p // its mates and layers are not about the vertices
	}
	p.Mate, p.Barrier = permute(rename(p.Mate), places), rename(p.Barrier)
	layers := make([]dual.Layer, len(p.Layers))
	for i, l := range p.Layers {
		l.Y, l.In = permute(l.Y, places), permute(l.In, places)
		layers[i] = l
	}
	p.Layers = layers
	return p
}

func permute[T int32 | int64](values []T, places []int32) []T {
	if len(values) != len(places) {
		return values
	}
	moved := make([]T, len(values))
	for i, x := range values {
		moved[places[i]] = x
	}
	return moved
}

// inUnit returns the instance with its costs counted in multiples of 10^exp. Equal graphs
// can differ in their unit, as when a self-loop has the most decimals.
func inUnit(given *instance.Instance, exp int) (*instance.Instance, error) {
	in := *given
	if exp == in.Exp() {
		return given, nil
	}
	switch {
	case in.Points != nil || exp < -decimal.MaxPlaces || exp > 0:
	case in.Matrix != nil: // the checker makes sure of the unit where it matters
		m := *in.Matrix
		m.Exp, m.Short = exp, false
		in.Matrix = &m
	default:
		in.Costs = decimal.Column{Exp: exp}
		for e, u := range in.U {
			if u == in.V[e] {
				in.Costs.AppendInt(0)
			} else {
				in.Costs.Append(given.Costs.At(e))
			}
		}
	}
	if exp != in.Exp() {
		return nil, fault.Rejected("its unit, 10^%d, is not that of the costs", exp)
	}
	return &in, nil
}
