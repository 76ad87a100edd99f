package certificate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// rulesFile is the member "rules". It is part of the subject: a certificate holds only
// for a graph with the same rules.
type rulesFile struct {
	Least *number `json:"least,omitempty"`
	Most  *number `json:"most,omitempty"`
	// Calipers and Exact are fingerprints, since their values are in the user's table.
	Calipers string `json:"calipers,omitempty"`
	Exact    string `json:"exact,omitempty"`
	// Avoid has the pairs themselves, so that no second file is needed.
	Avoid [][2]int32 `json:"avoid,omitempty"`
}

func (f *rulesFile) used() bool {
	return f.Least != nil || f.Most != nil || f.Calipers != "" || f.Exact != "" || len(f.Avoid) > 0
}

func (f *rulesFile) read(r *reader) {
	r.object(func(key string) {
		switch key {
		case "least":
			f.Least = new(number)
			r.value(member{key: key, value: f.Least})
		case "most":
			f.Most = new(number)
			r.value(member{key: key, value: f.Most})
		case "calipers":
			f.Calipers = r.text()
		case "exact":
			f.Exact = r.text()
		case "avoid":
			r.sequence('[', ']', func() { f.readPair(r) })
		default:
			r.failf("%.40q does not belong among the rules", key)
		}
	})
}

func (f *rulesFile) readPair(r *reader) {
	pair := integers[int32](r, "avoid", 32)
	switch {
	case int64(len(f.Avoid)) > int64(r.most)*int64(r.most)/2:
		r.fail(fault.Rejected("it avoids more pairs than %d vertices make", r.most))
	case len(pair) != 2:
		r.failf("a pair has two vertices")
	default:
		f.Avoid = append(f.Avoid, [2]int32(pair))
	}
}

func newRulesFile(in *instance.Instance, names []string) (f rulesFile) {
	r := in.Rules
	if r == nil {
		return f
	}
	if r.Least != nil {
		f.Least = &number{*r.Least}
	}
	if r.Most != nil {
		f.Most = &number{*r.Most}
	}
	column := func(text func(v int) string) (sum uint64) {
		for v, name := range names {
			sum += mix(mix(hashText(name)) + hashText(text(v)))
		}
		return sum
	}
	var calipers, exact uint64
	for _, c := range r.Calipers {
		calipers += mix(column(func(v int) string { return c.Values[v].String() }) + hashText(c.Width.String()))
		f.Calipers = fmt.Sprintf("%016x", calipers)
	}
	for _, c := range r.Exact {
		exact += mix(column(func(v int) string { return c.Labels[v] }))
		f.Exact = fmt.Sprintf("%016x", exact)
	}
	f.Avoid = tidy(slices.Clone(r.Avoid))
	return f
}

// tidy sorts pairs, each from its lower end, and drops repeats.
func tidy(pairs [][2]int32) [][2]int32 {
	for i, p := range pairs {
		pairs[i] = [2]int32{min(p[0], p[1]), max(p[0], p[1])}
	}
	slices.SortFunc(pairs, func(a, b [2]int32) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	return slices.Compact(pairs)
}

// compare rejects other rules than the actual ones, whose vertex places[i] is vertex i here.
func (f *rulesFile) compare(actual *rulesFile, places []int32) error {
	const different = "it is for different rules: "
	same := func(a, b *number) bool { return a == b || a != nil && b != nil && a.Cmp(b.Decimal) == 0 }
	avoid := slices.Clone(f.Avoid)
	for i, p := range avoid {
		if min(p[0], p[1]) < 0 || int(max(p[0], p[1])) >= len(places) {
			return fault.Rejected("it avoids a pair that is not of its vertices")
		}
		avoid[i] = [2]int32{places[p[0]], places[p[1]]}
	}
	switch {
	case !same(f.Least, actual.Least) || !same(f.Most, actual.Most):
		return fault.Rejected(different + "the limit on costs is not the same")
	case f.Calipers != actual.Calipers:
		return fault.Rejected(different + "the calipers, or the values that they compare, are not the same")
	case f.Exact != actual.Exact:
		return fault.Rejected(different + "the columns to agree on, or their values, are not the same")
	case !slices.Equal(tidy(avoid), actual.Avoid):
		return fault.Rejected(different + "the pairs to avoid are not the same")
	}
	return nil
}

// Avoided returns the pairs that a certificate from a file rules out, by name. It leaves
// out those that are not of its vertices, for which Align rejects it.
func (c *Certificate) Avoided() (pairs [][2]string) {
	if c.subject == nil {
		return nil
	}
	names := c.subject.vertices
	for _, p := range c.subject.rules.Avoid {
		if min(p[0], p[1]) >= 0 && int(max(p[0], p[1])) < len(names) {
			pairs = append(pairs, [2]string{names[p[0]], names[p[1]]})
		}
	}
	return pairs
}
