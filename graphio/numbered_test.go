package graphio

import (
	"fmt"
	"strings"
	"testing"
)

func bipartite() Options { return Options{Bipartite: true} }

func numberedExamples() []example {
	return []example{
		{name: "dimacs", content: "c hello\np edge 4 2\ne 1 2 -5\n\nc more\ne 3 4\n", want: "4: 1-2=-5 3-4=1"},
		{name: "upper case", content: "C x\nP EDGE 2 1\nE 1 2 1.50\n", want: "2: 1-2=1.5"},
		{name: "wrong count", content: "p col 3 2\ne 1 2\n", want: "3: 1-2=1", note: "promises 2"},
		{name: "huge costs", content: "p edge 3 2\ne 1 2 99999999999999999999\ne 2 3 0.1234567890123456789012\n", want: "3: 1-2=99999999999999999999 2-3=0.1234567890123456789012"},
		{name: "scale overflows", content: "p edge 3 2\ne 1 2 0.001\ne 2 3 999999999999999999\n", want: "3: 1-2=0.001 2-3=999999999999999999"},
		{name: "both ways", content: "p sp 3 5\na 1 2 4\na 2 3 1\na 2 2 1\na 3 2 1\na 2 1 4\n", want: "3: 1-2=4 2-3=1", note: "both directions"},
		{name: "unequal ways", content: "p sp 2 2\na 1 2 4\na 2 1 5\n", want: "2: 1-2=4 1-2=5", note: "parallel"},
		{name: "same way twice", content: "p edge 2 2\ne 1 2\ne 1 2\n", want: "2: 1-2=1 1-2=1"},
		{name: "asn", content: "p asn 4 2\nn 2\nn 4\na 2 1 7\na 4 3 8\n", want: "4/2: 1-2=7 3-4=8"},
		{name: "asn within a side", content: "p asn 3 1\nn 1\na 2 3 7\n", want: "3! within one side"},
		{name: "two colours", content: "p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n", opts: bipartite(), want: "4/2: 1-2=1 2-3=1 3-4=1"},
		{name: "odd cycle", content: "p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n", opts: bipartite(), want: "3! odd"},
		{name: "typo", content: "p edge 4 2\ne 1 2 5\ne 3 4 1O\n", want: `3! "1O"`},
		{name: "vertex 0", content: "p edge 4 2\ne 1 2\ne 0 1\n", want: "3! no vertex 0"},
		{name: "vertex wraps", content: "p edge 4 1\ne 1 4294967298\n", want: "2! no vertex"},
		{name: "no p line", content: "c x\ne 1 2\ne 2 3\n", want: "2! p edge"},
		{name: "two graphs", content: "p edge 2 0\np edge 2 0\n", want: "2! second"},
		{name: "flow", content: "p min 2 1\na 1 2 0 4 5\n", want: "1! not read"},
		{name: "extra value", content: "p edge 2 1\ne 1 2 3 4\n", want: "2! 4 values"},

		{name: "blossom5", content: "4 2\n0 1 5\n2 3 -1\n", want: "4: 0-1=5 2-3=-1"},
		{name: "blossom5 from 1", content: "2 1\n1 2 5\n", want: "2! 0 to 1"},
		{name: "blossom5 cut off", content: "4 2\n0 1 5\n2 3\n", want: "3! 2 values"},
		{name: "counts or edge", content: "4 2\n0 1\n2 3\n", want: "1! --format blossom5"},
		{name: "counts", content: "4 2\n0 1\n2 3\n", opts: Options{Format: BlossomV}, want: "4: 0-1=1 2-3=1"},

		{name: "dense assignment", content: " 2\n 1 2 3\n 4\n", want: "4/2: c1-r1=1 c1-r2=3 c2-r1=2 c2-r2=4"},
		{name: "sparse assignment", content: "2\n1 2 7\n2 1 8\n", want: "4/2: c1-r2=8 c2-r1=7"},
		{name: "3 by 3", content: "3\n1 2 3\n2 inf inf\ninf inf 1\n", want: "6/3: c1-r1=1 c1-r2=2 c2-r1=2 c3-r1=3 c3-r3=1"},
		{name: "short assignment", content: "2\n1 2\n3\n", want: "1! takes 4 costs"},

		{name: "mtx symmetric", content: banner("coordinate real symmetric") + "% x\n3 3 3\n1 1 9\n2 1 .5\n3 2 0\n", want: "3: 1-2=0.5 2-3=0", note: "diagonal"},
		{name: "mtx zero absent", content: banner("coordinate real symmetric") + "3 3 2\n2 1 .5\n3 2 0\n", opts: Options{ZeroAbsent: true}, want: "3: 1-2=0.5"},
		{name: "mtx by sides", content: banner("coordinate pattern symmetric") + "2 2 2\n1 1\n2 1\n", opts: bipartite(), want: "4/2: c1-r1=1 c1-r2=1 c2-r1=1"},
		{name: "mtx general", content: banner("COORDINATE Real General") + "2 2 2\n1 2 0.30000000000000004\n2 1 0.3\n", want: "2: 1-2=0.3", note: "rounding"},
		{name: "mtx lopsided", content: banner("coordinate integer general") + "2 2 2\n1 2 3\n2 1 4\n", want: "3! --bipartite"},
		{name: "mtx rectangle", content: banner("coordinate integer general") + "1 2 1\n1 2 3\n", want: "3/1: c2-r1=3"},
		{name: "mtx array", content: banner("array integer general") + "2 1\n5\n6\n", want: "3/2: c1-r1=5 c1-r2=6"},
		{name: "mtx array triangle", content: banner("array real symmetric") + "3 3\n0\n1\n2\n0\n3\n0\n", want: "3: 1-2=1 1-3=2 2-3=3"},
		{name: "mtx cut off", content: banner("coordinate pattern general") + "2 2 2\n1 2\n", want: "2! promises 2"},
		{name: "mtx complex", content: banner("coordinate complex general") + "1 1 0\n", want: "1! complex"},

		// The first two are the examples in the definition of the formats.
		{name: "graph6", content: "DQc\n", want: "5: 0-2=1 0-4=1 1-3=1 3-4=1"},
		{name: "sparse6", content: ">>sparse6<<:Fa@x^\n", want: "7: 0-1=1 0-2=1 1-2=1 5-6=1"},
		{name: "graph6 cut off", content: "DQc\nDQ\n", want: "2! takes 2"},
		{name: "digraph6", content: "&DI?AO?\n", want: "1! digraph6"},

		{name: "EUC_2D", content: tsplib("EUC_2D", "1 0 0\n2 1.5 2"), want: "2: 1-2=3"},
		{name: "CEIL_2D", content: tsplib("CEIL_2D", "1 0 0\n2 1 1"), want: "2: 1-2=2"},
		{name: "ATT", content: tsplib("att", "1 0 0\n2 10 0"), want: "2: 1-2=4"},
		{name: "GEO", content: tsplib("GEO", "1 16.47 96.10\n2 16.47 94.44"), want: "2: 1-2=153"},
		{name: "EUC_3D", content: tsplib("EUC_3D", "1 0 0 0\n2 2 3 6"), want: "2: 1-2=7"},
		{name: "MAN_3D", content: tsplib("MAN_3D", "1 0 0 0\n2 .4 .4 -6"), want: "2: 1-2=7"},
		{name: "MAX_2D", content: tsplib("MAX_2D", "7 0 0\n0 2 -3.6e0\nEOF"), want: "2: 0-7=4"},
		{name: "node twice", content: tsplib("EUC_2D", "2 0 0\n2 1 1"), want: "6! twice"},
		{name: "node missing", content: tsplib("EUC_2D", "1 0 0"), want: "2! DIMENSION is 2"},
		{name: "node typo", content: tsplib("EUC_2D", "1 0 0\nl 1 1"), want: "6! neither"},
		{name: "control character", content: strings.Replace(tsplib("EUC_2D", "1 0 0\n2 3 4"), "SECTION", "SECTION \x01", 1), want: "2: 1-2=5"},
		{name: "XRAY1", content: tsplib("XRAY1", "1 0 0\n2 1 1"), want: "3! not read"},
		{name: "HCP", content: "NAME: h\nDIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n-1\n", want: "3: 1-2=1 1-3=1"},
	}
}

func banner(kind string) string { return "%%MatrixMarket matrix " + kind + "\n" }

func tsplib(kind, nodes string) string {
	return "NAME : t\nDimension: 2\nEDGE_WEIGHT_TYPE :" + kind + "\nNODE_COORD_SECTION\n" + nodes + "\n"
}

func TestNumberedFormats(t *testing.T) { checkExamples(t, numberedExamples()) }

func TestExplicitLayouts(t *testing.T) {
	for layout, weights := range map[string]string{
		"FULL_MATRIX":    "0 12 13 14 12 0 23 24 13 23 0 34 14 24 34 0",
		"UPPER_ROW":      "12 13 14 23 24 34",
		"LOWER_ROW":      "12 13 23 14 24 34",
		"UPPER_COL":      "12 13 23 14 24 34",
		"LOWER_COL":      "12 13 14 23 24 34",
		"UPPER_DIAG_ROW": "0 12 13 14 0 23 24 0 34 0",
		"LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0",
		"UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
		"LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
	} {
		content := fmt.Sprintf("DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: %s\nEDGE_WEIGHT_SECTION\n%s\n", layout, strings.Replace(weights, " ", "\n", 2))
		checkExamples(t, []example{
			{name: layout, content: content, want: "4: 1-2=12 1-3=13 1-4=14 2-3=23 2-4=24 3-4=34"},
			{name: layout + " too long", content: content + "5\n", want: "3! weights"},
		})
	}
}
