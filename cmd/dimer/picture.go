package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/report/draw"
	"github.com/dimer-go/dimer/partition"
)

// depict finds what --show asks for, and returns its picture without places. If no
// such matching exists, the picture shows why and comes with the error.
func (d *drawing) depict(ctx context.Context, g *dimer.Graph) (p *draw.Picture, err error) {
	update, finish := d.progress("solving")
	defer finish()
	d.problem.Progress, d.opts.Progress = update, update
	switch d.show {
	case "relaxation":
		p, err = d.relaxation(ctx, g)
	case "marginals":
		p, err = d.marginals(ctx, g)
	default:
		p, err = d.matching(ctx, g)
	}
	if errors.Is(err, dimer.ErrInfeasible) {
		return d.obstacle(ctx, g, err)
	}
	return p, err
}

func (d *drawing) matching(ctx context.Context, g *dimer.Graph) (*draw.Picture, error) {
	ans, err := d.solving.solve(ctx, g, d.problem)
	if err != nil {
		return nil, err
	}
	p := matchingPicture(g, ans.Result)
	p.Title = capitalize(describeProblem(d.problem))
	p.Notes = []string{fmt.Sprintf("%s, total cost %s, on %s.", counted(len(ans.Pairs), "pair", "pairs"), brief(ans.Cost, 7), describeGraph(g))}
	return p, nil
}

// obstacle pictures a largest matching, and the witness that none is larger.
func (d *drawing) obstacle(ctx context.Context, g *dimer.Graph, cause error) (*draw.Picture, error) {
	proof, err := d.solving.solve(ctx, g, d.problem)
	if err == nil {
		return nil, cause // Only weights of 0 stand in the way.
	} else if !errors.Is(err, dimer.ErrInfeasible) {
		return nil, err
	}
	most := d.problem
	most.Match, most.Pairs = dimer.Maximum, 0
	largest, err := d.solving.solve(ctx, g, most)
	if err != nil {
		return nil, err
	}
	p := matchingPicture(g, largest.Result)
	if proof.Witness != nil {
		for _, v := range proof.Witness.Remove {
			p.Marks[v] = draw.Barrier
		}
	}
	p.Title = "Infeasible"
	p.Notes = []string{capitalize(proof.explainInfeasible()) + ".", fmt.Sprintf("A largest matching is shown, with %s.", counted(len(largest.Pairs), "pair", "pairs"))}
	return p, cause
}

func (d *drawing) relaxation(ctx context.Context, g *dimer.Graph) (*draw.Picture, error) {
	r, err := dimer.Relax(ctx, g, d.problem)
	if err != nil {
		return nil, err
	}
	p, use := costPicture(g)
	for _, e := range r.Edges {
		if e.X == 1 {
			use(e.Pair, draw.Whole)
		} else {
			use(e.Pair, draw.Half)
		}
	}
	p.Title = "The relaxation of " + describeProblem(d.problem)
	p.Notes = []string{fmt.Sprintf("Value %s, with %s, on %s.", brief(r.Value, 7), counted(len(r.HalfCycles), "half cycle", "half cycles"), describeGraph(g))}
	return p, nil
}

func (d *drawing) marginals(ctx context.Context, g *dimer.Graph) (*draw.Picture, error) {
	r, err := partition.Marginals(ctx, g, d.opts)
	if err != nil {
		return nil, err
	}
	p := &draw.Picture{Name: g.Name, Edges: make([]draw.Edge, len(r.Pairs))}
	for e, pair := range r.Pairs {
		p.Edges[e] = draw.Edge{U: int32(pair.U), V: int32(pair.V), Role: draw.Shaded, P: float32(r.P[e])}
	}
	p.Label = func(e int) string { return strconv.FormatFloat(r.P[e], 'f', 2, 64) }
	p.Shade = map[partition.Kind]string{
		partition.KindExact: "exact", partition.KindEstimate: "estimated", partition.KindApproximation: "approximate",
	}[r.Kind] + " probability"
	p.Title = "The " + p.Shade + " that each edge is matched"
	weights := "Every edge has the weight 1"
	if d.opts.Weighted {
		weights = "The file's numbers are the weights"
	} else if d.opts.Temperature != 0 {
		weights = fmt.Sprintf("The temperature is %v", d.opts.Temperature)
	}
	p.Notes = []string{fmt.Sprintf("%s, on %s. Algorithm: %s.", weights, describeGraph(g), r.Algorithm)}
	if err := d.heed(marginalsFinding{r, g}, ""); err != nil {
		return nil, err
	}
	if r.Warning != "" {
		p.Notes = append(p.Notes, "Warning: "+r.Warning+".")
	}
	if r.Bethe != nil && !r.Bethe.Converged {
		p.Notes = append(p.Notes, "BP did not converge.")
	}
	return p, nil
}

func matchingPicture(g *dimer.Graph, r *dimer.Result) *draw.Picture {
	p, use := costPicture(g)
	for _, pair := range r.Pairs {
		use(pair, draw.Matched)
	}
	p.Marks = make([]draw.Mark, g.Vertices())
	for _, v := range r.Unmatched {
		p.Marks[v] = draw.Unmatched
	}
	return p
}

// costPicture returns the stored edges of g, unused and labelled with their costs,
// and a function that gives a pair its role.
func costPicture(g *dimer.Graph) (*draw.Picture, func(dimer.Pair, draw.Role)) {
	in := (*instance.Handle)(g).Open()
	p, filter := &draw.Picture{Name: g.Name, Edges: make([]draw.Edge, len(in.U))}, in.Filter()
	for e := range p.Edges {
		p.Edges[e] = draw.Edge{U: in.U[e], V: in.V[e]}
		if in.Rules != nil && !filter.Allows(in.U[e], in.V[e], in.Costs.At(e)) {
			p.Edges[e].V = in.U[e] // a self-loop is not drawn
		}
		if !in.Costs.IsWide() {
			p.Edges[e].Cost = float32(in.Costs.Units[e])
		}
	}
	var distances []dimer.Number
	p.Label = func(e int) string {
		if in.Points != nil && in.Points.Kind == metric.Haversine {
			return strings.TrimPrefix(brief(distances[e], 3), "≈") + " km"
		} else if in.Points != nil {
			return brief(distances[e], 4)
		}
		_, _, cost := g.Edge(e)
		return brief(cost, 7)
	}
	return p, func(pair dimer.Pair, role draw.Role) {
		if pair.Edge >= 0 {
			p.Edges[pair.Edge].Role = role
			return
		}
		p.Edges = append(p.Edges, draw.Edge{U: int32(pair.U), V: int32(pair.V), Role: role})
		distances = append(distances, pair.Cost)
	}
}

// place sets p.At, from the file's coordinates if it has usable ones.
func (d *drawing) place(ctx context.Context, p *draw.Picture, file *graphio.File, progress func(done, total int64)) (err error) {
	in := (*instance.Handle)(file.Graph).Open()
	p.At = file.Coords
	if points := in.Points; points != nil {
		switch {
		case points.Kind == metric.Haversine:
			p.At = draw.Globe(file.Coords)
		case points.Kind == metric.GEO:
			p.At = make([]draw.Point, in.N)
			for v := range p.At {
				p.At[v] = draw.Point{fromMinutes(points.Coords[2*v+1]), fromMinutes(points.Coords[2*v])}
			}
			p.At = draw.Globe(p.At)
		case d.input.Metric == "mahalanobis":
			// The file's columns have unrelated units. These are in proportion.
			p.At = make([]draw.Point, in.N)
			for v := range p.At {
				copy(p.At[v][:], points.Coords[v*points.Dim:][:points.Dim])
			}
		}
		if points.Dim > 2 {
			p.Notes = append(p.Notes, fmt.Sprintf("Only the first 2 of %d coordinates are drawn.", points.Dim))
		}
	}
	unusable := func(at draw.Point) bool { return math.IsNaN(at[0]*0 + at[1]*0) }
	elsewhere := func(at draw.Point) bool { return at != p.At[0] }
	switch {
	case len(p.At) == in.N && !slices.ContainsFunc(p.At, unusable) && slices.ContainsFunc(p.At, elsewhere):
	case in.Left > 0 && in.N <= 150 && 2*in.Edges() > int64(in.Left)*int64(in.N-in.Left):
		p.At = draw.Columns(in.N, in.Left) // Distances tell nothing in a full table.
	default:
		err = p.Arrange(ctx, in.N, d.threads, progress)
	}
	return err
}

// fromMinutes turns TSPLIB's degrees.minutes into degrees.
func fromMinutes(angle float64) float64 {
	degrees, minutes := math.Modf(angle)
	return degrees + minutes*100/60
}

// brief shows x in full if it is short, and otherwise rounded to the given digits.
func brief(x dimer.Number, digits int) string {
	text := x.String()
	if _, whole := x.Int64(); len(text) <= 2*digits-2 || whole && len(text) <= 2*digits {
		return text
	}
	f := x.Float64()
	if math.Abs(f) >= math.Pow10(digits) && math.Abs(f) < 1e9 {
		return "≈" + strconv.FormatFloat(f, 'f', 0, 64)
	}
	return "≈" + strconv.FormatFloat(f, 'g', digits, 64)
}

func capitalize(sentence string) string { return strings.ToUpper(sentence[:1]) + sentence[1:] }
