package main

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

// oddTable draws a few rows from cells that bear on what a table means.
func oddTable(rng *rand.Rand) string {
	pick := func(words string) string {
		list := strings.Split(words, ",")
		return list[rng.IntN(len(list))]
	}
	styles := []string{"0,1,2,3,4", "1,2,3,4,5,6,7,8,9", "a,b,c,d,e,f", "1.5,2.25,7,80.5", "101,102,103,104,950", `,NA,0,3,inf,a,"2",{}`}
	columns := make([]string, 1+rng.IntN(5))
	for j := range columns {
		columns[j] = styles[rng.IntN(len(styles))]
	}
	var rows []string
	for i := range 1 + rng.IntN(6) {
		var cells []string
		headings := i == 0 && rng.IntN(2) == 0
		for _, style := range columns[:len(columns)-rng.IntN(12)/11] {
			if headings {
				style = `,0,1,u,v,x,y,id,name,cost,age,lat,lon,worker,job,V1,X,index,a,b`
			}
			cells = append(cells, pick(style))
		}
		rows = append(rows, strings.Join(cells, ","))
	}
	return strings.Join(rows, "\n") + "\n"
}

// Whatever the table, the flags offered for another reading give that reading.
func TestOfferedFlagsWork(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 1))
	choices := []string{"", "", "", "--bipartite", "--bipartite", "--metric euclidean", "--metric haversine", "--group 1", "--combine sum", "--header top",
		"--header both", "--header side", "--format matrix", "--format edges", "--columns 2,1", "--format matrix --columns 1,3"}
	offered := 0
	for range testkit.Trials(5000, 200_000) {
		table, flags := oddTable(rng), strings.Fields(choices[rng.IntN(len(choices))])
		file, said, err := readWithFlags(t, []byte(table), flags)
		var offers [][]string
		for _, match := range offer.FindAllStringSubmatch(said, -1) {
			offers = append(offers, strings.Fields(match[1]))
		}
		if err == nil {
			for _, other := range file.Others {
				offers = append(offers, other.Flags)
			}
		}
		for _, more := range offers {
			offered++
			if _, _, err := readWithFlags(t, []byte(table), slices.Concat(flags, more)); err != nil {
				t.Errorf("%q %v: the advice %v is refused: %v", table, flags, more, err)
			}
		}
	}
	if offered < 100 {
		t.Errorf("only %d readings were offered", offered)
	}
}

// offer matches the flags for a reading, and not those that cure a cell.
var offer = regexp.MustCompile(`(?:for (?:edges between|a matrix with|points at|places at)[^;]*|this reading), say ([^;]+)`)
