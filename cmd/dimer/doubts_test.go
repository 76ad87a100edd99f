package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
)

// A doubtful is a table, with rows parted by bars, whose headings do not tell what it means.
type doubtful struct {
	name, table, flags string
	cost               string // of the best perfect matching as it is read, or "" if there is none
	warning            string // part of the warning, or "" if it must have none
	advice, meant      string // flags that the warning offers, and the cost with them
}

func (d doubtful) check(t *testing.T) {
	content := []byte(strings.ReplaceAll(d.table, "|", "\n") + "\n")
	solve := func(flags, want string) (said string) {
		file, said, err := readWithFlags(t, content, strings.Fields(flags))
		if err != nil {
			t.Fatalf("with %q: %v", flags, err)
		}
		result, err := dimer.Solve(t.Context(), file.Graph, dimer.Options{})
		if err != nil && !errors.Is(err, dimer.ErrInfeasible) {
			t.Fatal(err)
		}
		got := ""
		if err == nil {
			got = fmt.Sprintf("%.6g", result.Cost.Float64())
		}
		if got != want {
			t.Errorf("with %q: read as %s, at cost %q, want %q", flags, file.Reading.Summary, got, want)
		}
		return said
	}
	said := solve(d.flags, d.cost)
	if !strings.Contains(said, d.warning) || d.warning == "" && said != "" || !strings.Contains(said, d.advice) {
		t.Errorf("got the warning %q, want %q and %q", said, d.warning, d.advice)
	}
	if d.advice == "" {
		return
	}
	if said := solve(d.flags+" "+d.advice, d.meant); said != "" {
		t.Errorf("the advice gets the warning %q", said)
	}
}

func checkDoubtful(t *testing.T, tables []doubtful) {
	for _, d := range tables {
		t.Run(d.name, d.check)
	}
}

const (
	another  = "another reading fits as well"
	twoSides = "--bipartite"
)

func TestEndsInDoubt(t *testing.T) {
	checkDoubtful(t, []doubtful{
		{"a number and a name", "worker_id,worker_name,job_id,job_name,cost|1,Ann,7,cut,1|1,Ann,8,weld,5|2,Bob,7,cut,6|2,Bob,8,weld,9",
			twoSides, "7", another, "--columns worker_name,job_name,cost", "10"},
		{"one side", "id_a,name_a,id_b,name_b,distance|1,A,2,B,1|3,C,4,D,2|1,A,3,C,5|2,B,4,D,6", "", "9", another, "--columns name_a,name_b,distance", "3"},
		{"two names", "first,last,task,cost|Ann,Lee,cut,1|Ann,Lee,weld,5|Bob,Ray,cut,6|Bob,Ray,weld,9", twoSides, "7", another, "--columns first,task,cost", "10"},
		{"usual headings", "driver,route,start,end,cost|Ann,R1,8,12,1|Ann,R2,13,17,5|Bob,R1,8,12,6|Bob,R2,13,17,9",
			twoSides, "6", another, "--columns driver,route,cost", "10"},
		{"a round", "round,white,black,gap|1,A,B,1|1,C,D,2|2,A,C,5|2,B,D,6", "", "", another, "--columns white,black,gap", "3"},
		{"named edges", "offer,buyer_co,lot,cost|o1,A,p,1|o2,A,q,5|o3,B,p,6|o4,B,q,9", twoSides, "", another, "--columns buyer_co,lot,cost", "10"},
		{"places", "city1,lat1,city2,lat2,distance|A,1,B,3,1|C,5,D,7,2|A,1,C,5,5|B,3,D,7,6", "", "9", another, "--columns city1,city2,distance", "3"},
		{name: "a remark", table: "a,b,road,cost|A,B,dirt,1|C,D,paved,2|A,C,dirt,5|B,D,dirt,6", cost: "3"},
		{name: "parallel edges", table: "from,to,line,cost|A,B,red,1|A,B,blue,4|C,D,red,2|C,D,green,3", cost: "3"},
	})
}

func TestIdentifiersInDoubt(t *testing.T) {
	checkDoubtful(t, []doubtful{
		{"a count or a number", "from,to,trip_number|A,B,1|C,D,2|A,C,5|B,D,6", "", "3", another, "--columns from,to", "2"},
		{"rising costs", "from,to,ref|A,B,1|C,D,2|A,C,4|B,D,7|A,D,9", "", "3", another, "--columns from,to", "2"},
		{name: "rising amounts", table: "from,to,km|A,B,1|C,D,2|A,C,4|B,D,7|A,D,9", cost: "3"},
		{name: "an identifier beside a cost", table: "from,to,trip_no,fare|A,B,7,1|C,D,8,2|A,C,3,5|B,D,4,6", cost: "3"},
		{"rising entries", "badge,a,b,c,d,e|3,1,9,9,9,8|10,9,1,9,9,7|19,8,9,1,9,9|29,9,7,9,1,9|32,9,9,8,9,1", twoSides, "", another, "--header both", "5"},
	})
}

func TestMarginsAndHeaders(t *testing.T) {
	checkDoubtful(t, []doubtful{
		{name: "sums", table: "w,p,q,r,All|A,1,7,8,16|B,2,5,6,13|C,7,9,3,19|All,10,21,17,48", flags: twoSides, cost: "9"},
		{name: "means", table: "w,p,q,r,Ø|A,1,7,8,5.33|B,2,5,6,4.33|C,7,9,3,6.33|Ø,3.33,7,5.67,5.33", flags: twoSides, cost: "9"},
		{name: "maxima", table: "w,p,q,All|A,1,7,7|B,2,5,5|All,2,7,7", flags: twoSides, cost: "13", warning: "margins"},
		{name: "a column of sums", table: "w,p,q,Summe|A,1,7,8|B,2,5,7|C,7,9,16", flags: twoSides, cost: "17", warning: "last column"},
		{name: "a row of means", table: "w,p,q,r|A,1,7,8|B,3,5,6|Moyenne,2,6,7", flags: twoSides, cost: "13", warning: "last row"},
		{name: "equal entries", table: "w,p,q,r|A,2,2,2|B,2,2,2|C,2,2,2", flags: twoSides, cost: "6"},
		{name: "two levels", table: ",c,c,c|j,p,q,r|w,,,|A,1,7,8|B,2,5,6|C,7,9,3", flags: twoSides, cost: "9"},
		{name: "a row without edges", table: "Plan|j,p,q,r|w,,,|A,1,7,8|B,2,5,6", flags: twoSides},
		{name: "names last", table: "D,C,B,A,|7,5,1,0,A|6,8,0,1,B|2,0,8,5,C|0,2,6,7,D", cost: "3"},
		{name: "names within", table: "B,town,A,D,C|1,A,0,7,5|0,B,1,6,8|8,C,5,2,0|6,D,7,0,2", cost: "3"},
	})
}
