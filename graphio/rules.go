package graphio

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A Caliper lets two rows pair only if they differ in a column by at most Width.
type Caliper struct {
	Column string
	Width  dimer.Number
}

// settleRules checks the options for subjects and rules, and adds them to settled.
func (o Options) settleRules(settled *build.Options) error {
	for _, c := range o.Calipers {
		if c.Width.Cmp(dimer.Number{}) < 0 {
			return invalid("--caliper %s=%v allows no pair: a width cannot be negative", c.Column, c.Width)
		}
		settled.Calipers = append(settled.Calipers, build.Caliper{Column: c.Column, Width: decimal.Decimal(c.Width)})
	}
	settled.Covariates, settled.ID, settled.Missing, settled.Exact, settled.KeepRows = o.Covariates, o.ID, o.Missing, o.Exact, o.KeepRows
	settled.CostsUnused = o.CostsUnused && o.MaxCost == nil && o.MinCost == nil // a limit uses them
	return nil
}

// applyRules adds the rules that need nothing from the file but its names.
func (f *File) applyRules(ctx context.Context, o Options) error {
	for _, path := range o.Avoid {
		if err := f.avoid(ctx, path, o); err != nil {
			return err
		}
	}
	for _, g := range f.Graphs {
		if o.MaxCost != nil {
			g.SetMaxCost(*o.MaxCost)
		}
		if o.MinCost != nil {
			g.SetMinCost(*o.MinCost)
		}
		if err := g.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (o Options) open(path string) (io.ReadCloser, error) {
	if o.Open != nil {
		return o.Open(path)
	}
	return os.Open(path)
}

func (f *File) avoid(ctx context.Context, path string, o Options) error {
	r, err := o.open(path)
	if err != nil {
		return err
	}
	defer r.Close()
	largest := slices.MaxFunc(f.Graphs, func(a, b *dimer.Graph) int { return a.Vertices() - b.Vertices() })
	find := stored(largest).Finder()
	var pairs []dimer.Pair
	var unknown []string
	seen := map[string]bool{}
	known := func(name string) bool { return find(name) >= 0 }
	err = read.Pairs(ctx, r, path, build.Options{}, known, func(u, v string) {
		for _, name := range [...]string{u, v} {
			if !known(name) && !seen[name] {
				seen[name], unknown = true, append(unknown, name)
			}
		}
		if known(u) && known(v) {
			pairs = append(pairs, dimer.Pair{U: find(u), V: find(v)})
		}
	})
	if err != nil {
		return inFile(path, err)
	}
	for _, g := range f.Graphs { // Several graphs number their vertices alike.
		g.Avoid(slices.DeleteFunc(slices.Clone(pairs), func(p dimer.Pair) bool { return max(p.U, p.V) >= g.Vertices() })...)
	}
	if len(unknown) == 0 {
		return nil
	}
	note := fmt.Sprintf("%s has names that the graph lacks: %s", path, listNames(unknown))
	if len(pairs) == 0 {
		note += "; so it rules out no pair"
	}
	f.Notes = append(f.Notes, note)
	return f.questionSpelling(path, unknown, largest, o.Strict)
}

func listNames(names []string) string {
	const most = 8 // names, which fill a line
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, text.Show(name))
	}
	if len(names) > most {
		shown = append(shown, "and "+strconv.Itoa(len(names)-most)+" more")
	}
	return strings.Join(shown, ", ")
}

// questionSpelling warns if a name that g lacks seems to be one of its own, typed in another
// way. A pair that was meant to be ruled out may then be in the result.
func (f *File) questionSpelling(path string, unknown []string, g *dimer.Graph, strict bool) error {
	byFold := make(map[string]string, len(unknown))
	for _, name := range unknown {
		byFold[text.Fold(name)] = name
	}
	for v := range g.Vertices() {
		typed, found := byFold[text.Fold(g.Name(v))]
		if !found {
			continue
		}
		typed, own := text.ShowApart(typed, g.Name(v))
		warning := fmt.Sprintf("%s is not the graph's %s, so its pairs are not avoided: if they are one, write it in one way", typed, own)
		if strict {
			return inFile(path, text.Errorf(0, "--strict stops at a warning: %s", warning))
		}
		f.Warnings = append(f.Warnings, path+": "+warning)
		break
	}
	return nil
}
