package main

import (
	"slices"
	"testing"
)

func TestComparisonTable(t *testing.T) {
	c := comparison{
		solvers:   []solver{{name: "us"}, {name: "A", peer: true}, {name: "B", peer: true}},
		instances: []instance{{name: "x"}, {name: "y"}},
		results:   [][]series{{walls(1), walls(2), walls(9)}, {walls(4), walls(200), walls(1)}},
	}
	b, out := testBench(t)
	b.print("Seconds:", c.table(wallSeconds))
	want := `Seconds:

| instance       |   us |            A |             B | best peer ÷ us |
| -------------- | ---: | -----------: | ------------: | -------------: |
| x              | 1.00 | 2.00 (2.00×) |  9.00 (9.00×) |           2.00 |
| y              | 4.00 |  200 (50.0×) | 1.00 (0.250×) |          0.250 |
| geometric mean | 2.00 | 20.0 (10.0×) |  3.00 (1.50×) |          0.707 |
| worst: y       | 4.00 |  200 (50.0×) | 1.00 (0.250×) |          0.250 |

`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", out, want)
	}

	// A failure must not flatter anyone by dropping out of a mean.
	c.results[1][2] = nil
	if got := c.table(wallSeconds)[3]; !slices.Equal(got, []string{"geometric mean", "2.00", "20.0 (10.0×)", "failed", "failed"}) {
		t.Errorf("after a failure the means are %q", got)
	}

	// Nor must a row without peers.
	c.results[0][2] = series{{wall: 11, mark: once}}
	c.results[1][1], c.results[1][2] = series{{mark: absent}}, series{{mark: absent}}
	rows := table{
		{"x", "1.00", "2.00 (2.00×)", "11.0 (11.0×) once", "2.00"},
		{"y", "4.00", "–", "–", "–"},
		{"geometric mean", "2.00", "–", "–", "2.00 (1 of 2 rows)"},
	}
	if got := c.table(wallSeconds)[1:4]; !slices.EqualFunc(got, rows, slices.Equal) {
		t.Errorf("got %q", got)
	}
}
