package dimer

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// A subject identifies the graph that a certificate is about, in a way that
// does not depend on the order of its vertices and edges.
type subject struct {
	fingerprint string
	// exponent is the power of ten that the duals count multiples of.
	exponent int
	vertices []string
}

func newSubject(ctx context.Context, in *instance.Instance) (*subject, error) {
	s := &subject{exponent: in.Exp(), vertices: in.Names}
	if in.Names == nil {
		s.vertices = make([]string, in.N)
		for v := range s.vertices {
			s.vertices[v] = in.Name(v)
		}
	}
	sum, err := fingerprint(ctx, in, s.vertices)
	s.fingerprint = fmt.Sprintf("%016x", sum)
	return s, err
}

// metricNames are part of the file format.
var metricNames = [...]string{
	metric.Euclidean: "euclidean", metric.Manhattan: "manhattan", metric.Haversine: "haversine",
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
	var digits [20]byte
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
	return sum, ctx.Err()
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
		return nil, rejected(different+"it names %d vertices, and this one has %d", len(s.vertices), len(actual.vertices))
	}
	places := make([]int32, len(s.vertices))
	moved := map[string]int32{}
	for v, name := range actual.vertices {
		if places[v] = int32(v); name != s.vertices[v] {
			moved[name] = int32(v)
		}
	}
	for i, name := range s.vertices {
		if name == actual.vertices[i] {
			continue
		}
		v, ok := moved[name]
		if !ok {
			return nil, rejected(different+"its vertex %q is not in this one, or is named twice", name)
		}
		places[i] = v
		delete(moved, name)
	}
	if s.fingerprint != actual.fingerprint {
		return nil, rejected(different + "the vertices are the same, but the edges or their costs are not")
	}
	return places, nil
}

// renumber returns p with vertex i called places[i]. Whatever is malformed in p
// stays so, for the checker to reject.
func renumber(p dual.Proof, places []int32) dual.Proof {
	rename := func(vertices []int32) []int32 {
		renamed := make([]int32, len(vertices))
		for i, v := range vertices {
			if renamed[i] = v; v >= 0 && int(v) < len(places) {
				renamed[i] = places[v]
			}
		}
		return renamed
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

// inUnit returns g with its costs counted in multiples of 10^exp. Equal graphs
// can differ in their unit, as when a self-loop has the most decimals.
func inUnit(g *Graph, exp int) (*Graph, error) {
	in := *g.data()
	if exp == in.Exp() {
		return g, nil
	}
	if in.Points == nil && -decimal.MaxPlaces <= exp && exp <= 0 {
		in.Costs = decimal.Column{Exp: exp}
		for e, u := range in.U {
			if u == in.V[e] {
				in.Costs.AppendInt(0)
			} else {
				in.Costs.Append(g.data().Costs.At(e))
			}
		}
	}
	if exp != in.Exp() {
		return nil, rejected("its unit, 10^%d, is not that of the costs", exp)
	}
	return (*Graph)(instance.Wrap(in)), nil
}
