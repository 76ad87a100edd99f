package rules

import "slices"

// Each returns the rules of r, which may be nil, one at a time. All pairs to avoid are one.
func (r *Rules) Each() (each []*Rules) {
	if r == nil {
		return nil
	}
	for k := range r.Exact {
		each = append(each, &Rules{Exact: r.Exact[k : k+1]})
	}
	for k := range r.Calipers {
		each = append(each, &Rules{Calipers: r.Calipers[k : k+1]})
	}
	if r.Least != nil || r.Most != nil {
		each = append(each, &Rules{Least: r.Least, Most: r.Most})
	}
	if len(r.Avoid) > 0 {
		each = append(each, &Rules{Avoid: r.Avoid})
	}
	return each
}

// Join returns all the rules of [Rules.Each] at once, or nil for none.
func Join(each []*Rules) *Rules {
	if len(each) == 0 {
		return nil
	}
	all := new(Rules)
	for _, r := range each {
		all.Exact, all.Calipers, all.Avoid = slices.Concat(all.Exact, r.Exact), slices.Concat(all.Calipers, r.Calipers), slices.Concat(all.Avoid, r.Avoid)
		if r.Least != nil || r.Most != nil {
			all.Least, all.Most = r.Least, r.Most
		}
	}
	return all
}
