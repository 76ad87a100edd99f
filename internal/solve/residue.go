package solve

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/share"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// A residue is some pairs of a matrix, with their exact slacks under a layer as costs.
//
// Where floats tie, or a huge cost has made the layer coarse, most pairs are nearly tight.
// So it takes a sample of those offered, and later those that its duals violate. If they
// are too many as well, it starts again and takes all. On a cluster, each rank's residue
// is its share of one list: the pairs in its block of the matrix.
type residue struct {
	instance.Instance
	m        *matrix.Matrix
	maximize bool
	shift    int         // of the layer
	unit     float64     // 2^shift
	scale    float64     // its units in 1
	loose    wide.Forest // its duals

	solved    []solvedLayer
	fine      int     // no shift of theirs is below -fine
	wrapLimit float64 // twice this fits 64 bits, in 2^-fine units
	sum, term big.Int

	mate    []int32       // its pairs are held from the start
	held    map[pair]bool // nil until it has been solved
	sample  []pair
	room    int    // for the sample; 0 if it takes all
	thinned uint64 // a pair is sampled if its hash has none of these bits
}

type pair struct{ u, v int32 }

// load returns what the duals of a layer take from the pair's cost.
func (p pair) load(f *wide.Forest) int64 { return f.Dual(p.u) + f.Dual(p.v) - 2*f.Shared(p.u, p.v) }

// A solvedLayer is one of the residue's own proof.
type solvedLayer struct {
	wide.Forest
	shift int
	unit  float64 // 2^shift, in units of cost
}

// reset leaves the residue with just the pairs of a matching, and room for a sample.
func (r *residue) reset(m *matrix.Matrix, maximize bool, layer *dual.Layer, mate []int32) {
	const sampleDegree = 16 // costs without ties leave 1 to 3 pairs for each vertex
	r.m, r.maximize, r.shift, r.scale = m, maximize, layer.Shift, perUnit(layer.Shift, m.Exp)
	r.unit, r.mate = math.Ldexp(1, r.shift), mate
	r.loose.Reset(layer)
	room := sampleDegree * len(mate)
	if m.Ranks != nil {
		room = room/m.Ranks.Size() + 1
	}
	r.restart(room)
}

func (r *residue) restart(room int) {
	r.Instance = instance.Instance{N: len(r.mate), U: r.U[:0], V: r.V[:0], Costs: decimal.Column{Units: r.Costs.Units[:0]}}
	r.held, r.sample, r.room, r.thinned = nil, r.sample[:0], room, 0
	for u, v := range r.mate {
		if int(v) > u && r.m.Holds(u, int(v)) {
			r.add(pair{int32(u), v})
		}
	}
}

// slack returns the cost of a pair in the residue, to within blur, and the layer's duals on it.
func (r *residue) slack(p pair) (rough, blur float64, load int64) {
	value := r.m.At(int(p.u), int(p.v)) * r.scale
	if r.maximize {
		value = -value
	}
	load = p.load(&r.loose)
	return (value - float64(load)) * r.unit, (math.Abs(value) + math.Abs(float64(load))) * 0x1p-46 * r.unit, load
}

func (r *residue) cost(p pair) decimal.Decimal {
	if r.maximize {
		return r.m.Cost(int(p.u), int(p.v)).Neg()
	}
	return r.m.Cost(int(p.u), int(p.v))
}

// narrowSlack returns the cost of a pair in the residue, modulo 2^64.
func (r *residue) narrowSlack(p pair, load int64) int64 {
	return r.cost(p).WrappedUnits(r.m.Exp) - load<<r.shift
}

// wideSlack returns it whole. That lasts until the next call.
func (r *residue) wideSlack(p pair, load int64) *big.Int {
	slack := r.cost(p).BigUnits(&r.sum, r.m.Exp)
	r.subtract(slack, load, r.shift)
	return slack
}

func (r *residue) subtract(from *big.Int, load int64, shift int) {
	from.Sub(from, r.term.Lsh(r.term.SetInt64(load), uint(shift)))
}

func (r *residue) add(p pair) {
	r.U, r.V = append(r.U, p.u), append(r.V, p.v)
	rough, blur, load := r.slack(p)
	if math.Abs(rough)+blur < 0x1p62 {
		r.Costs.AppendInt(r.narrowSlack(p, load))
		return
	}
	r.Costs.Append(decimal.FromBig(new(big.Int).Set(r.wideSlack(p, load)), 0))
}

// offer puts a pair into the sample, if it may be needed and its hash allows.
func (r *residue) offer(p pair) {
	if p.hash()&r.thinned != 0 || r.mate[p.u] == p.v || !r.m.Holds(int(p.u), int(p.v)) || r.held != nil && (r.isCleared(p) || r.held[p]) {
		return
	}
	if r.room == 0 {
		r.add(p)
		return
	}
	r.sample = append(r.sample, p)
	if len(r.sample) > r.room {
		r.thinned = r.thinned>>1 | 1<<63
		r.sample = slices.DeleteFunc(r.sample, func(q pair) bool { return q.hash()&r.thinned != 0 })
	}
}

func (p pair) hash() uint64 {
	x := (uint64(p.u)<<32 | uint64(p.v)) * 0x9e3779b97f4a7c15
	return (x ^ x>>32) * 0xd6e8feb86659fd93
}

// isCleared reports whether the residue's duals leave a pair no negative slack. It must be
// exact, since ties leave many pairs none at all.
func (r *residue) isCleared(p pair) bool {
	var duals, size float64
	var wrapped int64 // the duals modulo 2^64, in 2^-fine units
	for i := range r.solved {
		l := &r.solved[i]
		load := p.load(&l.Forest)
		term := float64(load) * l.unit
		duals, size, wrapped = duals+term, size+math.Abs(term), wrapped+load<<(l.shift+r.fine)
	}
	rough, blur, load := r.slack(p)
	switch doubt := blur + float64(size*0x1p-46); {
	case math.Abs(rough-duals) > doubt:
		return rough > duals
	case doubt < r.wrapLimit:
		return r.narrowSlack(p, load)<<r.fine-wrapped >= 0
	}
	slack := r.wideSlack(p, load)
	slack.Lsh(slack, uint(r.fine))
	for i := range r.solved {
		l := &r.solved[i]
		r.subtract(slack, p.load(&l.Forest), l.shift+r.fine)
	}
	return slack.Sign() >= 0
}

// takeSample adds the sample.
func (r *residue) takeSample(ctx context.Context) error {
	for _, p := range r.sample {
		r.add(p)
	}
	r.sample, r.thinned = r.sample[:0], 0
	if r.m.Ranks == nil {
		return nil
	}
	edges, err := share.Sum(ctx, r.m.Ranks, int64(len(r.U)))
	r.Share = &share.Share{Comm: r.m.Ranks.Comm, Edges: edges}
	return err
}

// readDuals makes later offers heed a proof for the pairs so far.
func (r *residue) readDuals(layers []dual.Layer) {
	r.solved = slices.Grow(r.solved[:0], len(layers))[:len(layers)]
	r.fine = 0
	for i, l := range layers {
		r.solved[i].Reset(&layers[i])
		r.solved[i].shift, r.solved[i].unit = l.Shift, math.Ldexp(1, l.Shift)
		r.fine = max(r.fine, -l.Shift)
	}
	r.wrapLimit = math.Ldexp(1, 61-r.fine)
	if r.held == nil {
		r.held = make(map[pair]bool, len(r.U))
	}
	for e := len(r.held); e < len(r.U); e++ {
		r.held[pair{r.U[e], r.V[e]}] = true
	}
}
