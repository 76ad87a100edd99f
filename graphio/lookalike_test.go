package graphio

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
)

// Each of these tables has a trait of another kind of table, or of a writer.
func TestTablesLikeOthers(t *testing.T) {
	sided, matrix := Options{Bipartite: true}, Options{Format: DenseMatrix}
	checkExamples(t, []example{
		{name: "first row ends in a gap", content: "1.5,2,\n3,4,5\n", opts: sided, want: "5/2: c1-r1=1.5 c1-r2=3 c2-r1=2 c2-r2=4 c3-r2=5"},
		{name: "gap after whole numbers", content: "7,5,3,\n1,8,6,2\n", opts: sided, want: "6/2: c1-r1=7 c1-r2=1 c2-r1=5 c2-r2=8 c3-r1=3 c3-r2=6 c4-r2=2"},
		{name: "gap after a name", content: "A,0,7,\nB,7,0,4\nC,,4,0\n", opts: matrix, want: "3: A-B=7 B-C=4"},
		{name: "least triangle", content: "Ann,,\nBob,2.5,\n", opts: matrix, want: "2: Ann-Bob=2.5"},
		{name: "numbered triangle", content: ",1,2,3\n1,0,64,33\n2,,0,5\n3,,,0\n", want: "3: 1-2=64 1-3=33 2-3=5"},
		{name: "numbered, with a gap", content: ",1,2,3\n1,0,4.5,\n2,4.5,0,3\n3,,3,0\n", want: "3: 1-2=4.5 2-3=3"},
		{name: "empty corner of entries", content: ",4.5,2\n4.5,0,12\n2,12,0\n", want: "3: 1-2=4.5 1-3=2 2-3=12"},
		{name: "word in the corner of entries", content: "about 0,4.5,2,7\n4.5,0,12,9\n2,12,0,3\n7,9,3,0\n", want: "1! about 0"},
		{name: "wide digit in the corner", content: "０,4,2,7\n4,0,12,9\n2,12,0,3\n7,9,3,0\n", want: "1! ０"},
		{name: "cost in the corner", content: "cost,101,102\n101,0,51\n102,51,0\n", want: "2: 101-102=51"},
		{name: "cost beside names", content: "cost,1,2\nAnn,40,50\nBob,70,60\n", opts: sided, want: "4/2: 1-Ann=40 1-Bob=70 2-Ann=50 2-Bob=60"},
		{name: "word in the corner", content: "from/to,1,2\n11,8,5\n12,2,7\n13,3,4\n", want: "5/3: 1-11=8 1-12=2 1-13=3 11-2=5 12-2=7 13-2=4"},
		{name: "columns x and y", content: "x,y\n1,2\n3,4\n", opts: sided, want: "4/2: r1-x=1 r1-y=2 r2-x=3 r2-y=4", warning: "--group"},
		{name: "names on the right", content: "Cut,Sew,Pack,worker\n1,2.5,3,Ann\n4,5,6,Bob\n", opts: matrix, want: "5/2: Ann-Cut=1 Ann-Pack=3 Ann-Sew=2.5 Bob-Cut=4 Bob-Pack=6 Bob-Sew=5"},
		{name: "ends x and y", content: "x,y,gap\na,b,395328\na,c,844419\nb,c,367757\n", want: "3: a-b=395328 a-c=844419 b-c=367757"},
		{name: "end headed index", content: "index,match,cost\n1,a,5\n2,b,7\n", want: "4: 1-a=5 2-b=7"},
		{name: "index before ends", content: "index,a,b\n0,p,q\n1,q,r\n", want: "3: p-q=1 q-r=1"},
		{name: "numbered people", content: "driver,rider,type\n1,a,new\n2,b,new\n3,c,old\n", want: "6: 1-a=1 2-b=1 3-c=1", warning: "--columns"},
		{name: "remark after the cost", content: "men,women,cost,type\n1,a,5,new\n0,b,6,new\n2,c,7,old\n", want: "6: 0-b=6 1-a=5 2-c=7"},
		{name: "indexed pairs", content: ",person,item,cost\n0,A,c,19\n1,D,a,8\n2,C,d,3\n", want: "6: A-c=19 C-d=3 D-a=8"},
		{name: "cost first", content: "effort,pupil,teacher\n4.5,X,A\n2,Y,A\n3,X,B\n", want: "4: A-X=4.5 A-Y=2 B-X=3"},
		{name: "x may be the latitude", content: "x,y\n47,15\n", opts: Options{Metric: "haversine"}, want: "1:", warning: "--columns y,x"},
		{name: "index or end", content: "index,a,b\n0,1,11\n1,2,12\n", want: "3: 0-1=11 1-2=12", warning: "--columns a,b"},
		{name: "index or end, before names", content: "index,paper,judge\n0,7,Ann\n1,8,Bob\n", want: "4: 0-7=1 1-8=1", warning: "--columns paper,judge"},
		{name: "numbers and names", content: "id,name,weight\n1,Ann,55\n2,Bob,71\n3,Cy,90\n", want: "1! --metric"},
		{name: "falling names", content: ",2.5,1.5\n2.5,0,4\n1.5,4,0\n", want: "3: 1-2=2.5 1-3=1.5 2-3=4", warning: "--header both"},
		{name: "falling names under a word", content: "dose,2.5,1.5\n2.5,0,4\n1.5,4,0\n", want: "2: 1.5-2.5=4"},
		{name: "short header of decimals", content: "0.5 1.5\na 1 2\nb 4 5\n", opts: sided, want: "4/2: 0.5-a=1 0.5-b=4 1.5-a=2 1.5-b=5"},
		{name: "row of units", content: "worker,Cut,Sew,Pack\n,-,-,-\nAnn,1.5,2,3\nBob,4,5.5,6\nCy,7,8,9.5\nDi,2,1,3\n", want: "2! no name"},
		{name: "roster with remarks", content: "name,email\nAnn,a@x\nBob,b@x\nCy,c@x\n", want: "1! --id 1"},
		{name: "numbered roster", content: "index,name\n0,Ann\n1,Bob\n2,Cy\n", want: "1! --id 2"},
		{name: "roster below a title", content: "Spring list\n\nname\nAnn\nBob\n", want: "2: Ann-Bob=0", note: "title"},
		{name: "roster below a word", content: "Spring\n\nname\nAnn\nBob\n", want: "2: Ann-Bob=0", note: "title"},
		{name: "roster with a blank line", content: "Ann\n\nDriver\nCy\n", want: "3: Ann-Cy=0 Ann-Driver=0 Cy-Driver=0"},
		{name: "headings alone", content: "teacher,pupil,effort\n", want: "2: pupil-teacher=1", warning: "--header top"},
	})
}

func TestNamesTypedInTwoWays(t *testing.T) {
	for _, other := range []string{"GRAZ", "Graz.", "Ｇｒａｚ", "Linz"} {
		open := func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("Bern," + other)), nil }
		subjects := "name,town,age\na,Graz,1\nb," + other + ",2\n"
		for _, x := range []example{
			{content: "u,v\nGraz,Bern\nWien," + other},
			{content: "u,v\nGraz,Bern\n", opts: Options{Avoid: []string{"old.csv"}, Open: open}},
			{content: subjects, opts: Options{Covariates: []string{"age"}, Exact: []string{"town"}}},
			{content: subjects, opts: Options{Covariates: []string{"age", "town"}}},
		} {
			alike := other != "Linz"
			f, err := readString(t, x.content, x.opts)
			if err != nil {
				t.Fatal(err)
			}
			if strings.Contains(strings.Join(f.Warnings, "\n"), other) != alike {
				t.Errorf("%q: got the warnings %q", x.content, f.Warnings)
			}
			x.opts.Strict = true
			if _, err := readString(t, x.content, x.opts); errors.Is(err, dimer.ErrInvalid) != alike {
				t.Errorf("%q: under Strict, got the error %v", x.content, err)
			}
		}
	}
}
