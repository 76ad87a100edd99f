package main

import (
	"errors"
	"fmt"
	"path/filepath"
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
	byGroup  = "--metric euclidean --group treat"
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
		{"a date", "date,driver,rider,fare|Mon,A,p,1|Tue,A,q,5|Mon,B,p,6|Tue,B,q,9|Mon,C,r,2|Wed,C,r,3|Wed,A,r,20", twoSides, "13", another, "--columns driver,rider,fare", "12"},
		{"dates", "2024-03-01,A,p,1|2024-03-01,B,q,5|2024-03-02,A,q,2|2024-03-02,B,p,9", twoSides, "7", another, "--columns 2,3,4", "6"},
		{"twins in a matrix", "match,team_a,team_b,gap|m,17,28,1|n,39,40,2|o,17,39,5|p,28,40,6", "", "", another, "--columns team_a,team_b,gap", "3"},
		{"pairs in a matrix", "offer,lender,lot,rate|a,11,1,9|b,11,2,1|c,11,3,9|d,12,1,9|e,12,2,9|f,12,3,2|g,13,1,4|h,13,2,9|i,13,3,9", twoSides, "", another, "--columns lender,lot,rate", "7"},
		{name: "a narrow matrix", table: "worker,cut,sew,pack|a,1,2,3|b,2,1,3|c,1,2,2|d,3,3,1", flags: twoSides},
		{name: "headings counted from 0", table: "col0,col1,col2|a,b,5|c,d,6|a,c,2|b,d,1", cost: "3"},
		{name: "dates as an end", table: "date,driver,fare|2024-03-01,A,1|2024-03-01,B,5|2024-03-02,A,2|2024-03-02,B,9", flags: twoSides, cost: "7"},
		{name: "numbered rows", table: "row_id,man,woman,fit|1,1,p,1|2,1,q,5|3,2,p,6|4,2,q,9", flags: twoSides, cost: "10"},
		{name: "an end headed as an amount", table: "key,value,count|1,2,70|3,4,20|1,3,55|2,4,60|2,3,90|1,4,80|4,2,99", cost: "90"},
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
		{"a rising coordinate", "treat,age,case|1,30,2|1,40,4|1,50,5|0,31,7|0,42,9|0,53,10", byGroup, "16.3151", another, "--columns age", "6"},
		{"a heading that ends in id", "subjid,treat,age|12,1,30|57,1,40|15,0,34|54,0,44", byGroup, "10", another, "--columns age", "8"},
		{"before repeats", "MRN,treat,age|70,1,30|10,1,30|50,1,40|30,1,40|73,0,34|13,0,34|53,0,44|33,0,44", byGroup, "20", another, "--columns age", "16"},
		{name: "distinct measurements", table: "sbp,age,treat|120,30,1|140,40,1|123,34,0|143,44,0", flags: byGroup, cost: "10"},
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
		{name: "two levels of numbers", table: ",c,c,c|j,201,202,203|w,,,|11,1,7,8|12,2,5,6|13,7,9,3", flags: twoSides, cost: "9"},
		{name: "two levels above edges", table: ",,c|,,min|w,j,|A,p,1|A,q,5|B,p,6|B,q,9", flags: twoSides, cost: "10"},
		{name: "a row without edges", table: "Plan|j,p,q,r|w,,,|A,1,7,8|B,2,5,6", flags: twoSides},
		{name: "names last", table: "D,C,B,A,|7,5,1,0,A|6,8,0,1,B|2,0,8,5,C|0,2,6,7,D", cost: "3"},
		{name: "names within", table: "B,town,A,D,C|1,A,0,7,5|0,B,1,6,8|8,C,5,2,0|6,D,7,0,2", cost: "3"},
	})
}

func TestColumnsOfPoints(t *testing.T) {
	// On the equator a degree is 111.195 km. At latitude 60 it is about half of that.
	const globe, places = "--metric haversine", "|A,60,0|B,60,1"
	checkDoubtful(t, []doubtful{
		{name: "the group as an axis", table: "id,treat,age|a,1,30|b,1,31|c,0,50|d,0,51", flags: byGroup + " --columns id,treat,age", cost: "40.05"},
		{name: "the group as names", table: "treat,age|yes,30|yes,31|no,50|no,51", flags: byGroup + " --columns treat,age", cost: "40"},
		{"x first", "name,x,y" + places, globe + " --columns name,x,y", "55.597", "usually the longitude", "--format points", "55.597"},
		{"x first by position", "name,x,y" + places, globe + " --columns 1,2,3", "55.597", "usually the longitude", "--format points", "55.597"},
		{name: "y first", table: "name,x,y" + places, flags: globe + " --columns name,y,x", cost: "111.195"},
		{"x and y", "name,x,y" + places, globe, "111.195", "may be the latitude", "--format points --columns x,y", "55.597"},
		{name: "x beyond the latitudes", table: "name,x,y|a,100,0|b,101,0", flags: globe, cost: "111.195"},
		{"X1 and X2", "name,X1,X2" + places, globe, "55.597", another, "--columns X2,X1", "111.195"},
		{"coords.x1", "name,coords.x1,coords.x2" + places, globe, "55.597", another, "--columns coords.x2,coords.x1", "111.195"},
	})
}

func TestZerosInDoubt(t *testing.T) {
	const cycle = ",A,B,C,D|A,0,1,5,0|B,1,0,0,6|C,5,0,0,2|D,0,6,2,0"
	checkDoubtful(t, []doubtful{
		{"no edges", cycle, "", "0", "33%", "--zero-absent", "3"},
		{"costs", cycle, "", "0", "33%", "--zero-cost", "0"},
		{"Matrix Market", "%%MatrixMarket matrix array real symmetric|4 4|0|1|5|0|0|0|6|0|2|0", "", "0", "33%", "--zero-absent", "3"},
		{name: "one pair", table: ",A,B,C,D|A,0,1,5,0|B,1,0,9,6|C,5,9,0,2|D,0,6,2,0", cost: "3"},
		{name: "beside gaps", table: ",A,B,C,D|A,0,1,,0|B,1,0,0,6|C,,0,0,2|D,0,6,2,0", cost: "0"},
	})
}

// The first release wrote these certificates. It named points by the first column that
// could name them, and kept the order of the axes.
func TestCertificatesOfTables(t *testing.T) {
	proofs, err := filepath.Glob("../../testdata/certificates/v1/tables/*.json")
	if err != nil || len(proofs) == 0 {
		t.Fatalf("no certificates: %v", err)
	}
	for _, proof := range proofs {
		if status, _, stderr := runInProcess(t, "verify", strings.TrimSuffix(proof, "json")+"csv", proof); status != 0 {
			t.Errorf("%s: %s", proof, stderr)
		}
	}
}

func TestTruthValuesAreNoVertices(t *testing.T) {
	for _, table := range []string{",a,b,c\na,False,True,True\nb,True,False,True\nc,True,True,False\n", "TRUE,FALSE\nFALSE,TRUE\nTRUE,TRUE\n"} {
		if file, _, err := readWithFlags(t, []byte(table), nil); err == nil {
			t.Errorf("%q was read as %s", table, file.Reading.Summary)
		}
	}
}
