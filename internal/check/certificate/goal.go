package certificate

import (
	"math"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// goalFile is the member "goal": what the problem asks beyond "match", and the evidence
// that only such a problem has.
type goalFile struct {
	Capacity      []int32 `json:"capacity,omitzero"`
	Ratio         int     `json:"ratio,omitempty"`
	UnmatchedCost *number `json:"unmatched_cost,omitempty"`
	Bottleneck    bool    `json:"bottleneck,omitempty"`

	Pairs      []int32 `json:"pairs,omitempty"`
	Full       []int32 `json:"full,omitempty"`
	Spare      []int32 `json:"spare,omitempty"`
	FloorFull  []int32 `json:"floor_full,omitempty"`
	FloorSpare []int32 `json:"floor_spare,omitempty"`

	// Gadget, unlike the other lists, is present even if it is empty.
	Gadget []int32     `json:"gadget,omitzero"`
	Seats  []int32     `json:"seats,omitempty"`
	Mate   []int32     `json:"mate,omitempty"`
	Layers []layerFile `json:"layers,omitempty"`
}

func (f *goalFile) used() bool {
	return f.Capacity != nil || f.Ratio != 0 || f.UnmatchedCost != nil || f.Bottleneck
}

func (f *goalFile) read(r *reader) {
	perVertex := map[string]*[]int32{"capacity": &f.Capacity, "full": &f.Full, "spare": &f.Spare, "floor_full": &f.FloorFull, "floor_spare": &f.FloorSpare}
	perPair := map[string]*[]int32{"pairs": &f.Pairs, "gadget": &f.Gadget, "seats": &f.Seats, "mate": &f.Mate}
	vertices := r.most
	// No list here has more than two entries for each ordered pair of vertices.
	pairs := int(min(int64(vertices)*int64(vertices), math.MaxInt32/4))
	r.object(func(key string) {
		r.most = vertices
		switch {
		case perVertex[key] != nil:
			*perVertex[key] = append([]int32{}, integers[int32](r, key, 32)...)
		case perPair[key] != nil:
			r.most = pairs
			*perPair[key] = append([]int32{}, integers[int32](r, key, 32)...)
		case key == "layers":
			r.most = pairs
			r.value(member{key: key, value: &f.Layers})
		case key == "ratio":
			f.Ratio = int(r.integer(strconv.IntSize))
		case key == "unmatched_cost":
			f.UnmatchedCost = new(number)
			r.value(member{key: key, value: f.UnmatchedCost})
		case key == "bottleneck":
			r.value(member{key: key, value: &f.Bottleneck})
		default:
			r.failf("%.40q does not belong in the goal", key)
		}
	})
	r.most = vertices
	if f.Gadget == nil && len(f.Seats)+len(f.Mate) > 0 {
		r.fail(fault.Rejected("it has seats or mates, and no gadget"))
	}
}

// takeGoal moves the evidence of p, with the mates and layers of f, into the goal.
func (f *file) takeGoal(p *dual.Proof) {
	e := p.Evidence
	if e == nil {
		return
	}
	f.goal = goalFile{
		Capacity: e.Capacity, Ratio: e.Ratio, Bottleneck: e.Bottleneck, Pairs: e.Pairs, Mate: f.mate, Layers: f.layers,
		Full: e.Size.Full, Spare: e.Size.Spare, FloorFull: e.Floor.Full, FloorSpare: e.Floor.Spare,
	}
	if e.UnmatchedCost != nil {
		f.goal.UnmatchedCost = &number{*e.UnmatchedCost}
	}
	if e.Gadget != nil {
		f.goal.Gadget, f.goal.Seats = append([]int32{}, e.Gadget.Pairs...), e.Gadget.Seats
	}
}

// addTo undoes takeGoal.
func (f *goalFile) addTo(p *dual.Proof) {
	if !f.used() {
		return
	}
	e := &dual.Evidence{
		Goal: dual.Goal{Capacity: f.Capacity, Ratio: f.Ratio, Bottleneck: f.Bottleneck}, Pairs: f.Pairs,
		Size: dual.Cut{Full: f.Full, Spare: f.Spare}, Floor: dual.Cut{Full: f.FloorFull, Spare: f.FloorSpare},
	}
	if f.UnmatchedCost != nil {
		e.UnmatchedCost = &f.UnmatchedCost.Decimal
	}
	if f.Gadget != nil {
		e.Gadget = &dual.Gadget{Seats: f.Seats, Pairs: f.Gadget}
	}
	p.Evidence, p.Mate = e, f.Mate
	for _, l := range f.Layers {
		p.Layers = append(p.Layers, dual.Layer(l))
	}
}

// renumberEvidence is renumber for evidence, given the function that renames a list.
func renumberEvidence(e dual.Evidence, places []int32, rename func([]int32) []int32) *dual.Evidence {
	if e.Capacity != nil {
		e.Capacity = permute(e.Capacity, places)
	}
	e.Pairs = rename(e.Pairs)
	e.Size = dual.Cut{Full: rename(e.Size.Full), Spare: rename(e.Size.Spare)}
	e.Floor = dual.Cut{Full: rename(e.Floor.Full), Spare: rename(e.Floor.Spare)}
	if e.Gadget != nil {
		e.Gadget = &dual.Gadget{Seats: rename(e.Gadget.Seats), Pairs: rename(e.Gadget.Pairs)}
	}
	return &e
}
