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

`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", out, want)
	}

	// A failure must not flatter anyone by dropping out of a mean.
	c.results[1][2] = nil
	if got := c.table(wallSeconds)[3]; !slices.Equal(got, []string{"geometric mean", "2.00", "20.0 (10.0×)", "failed", "failed"}) {
		t.Errorf("after a failure the last row is %q", got)
	}
}
