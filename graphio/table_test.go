package graphio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dimer-go/dimer/internal/model/decimal"
)

func columns(list string) Options { return Options{Columns: strings.Split(list, ",")} }

func edgeListExamples() []example {
	const two, numbers = "4: a-b=1.5 c-d=2", "4: 1-2=5 3-4=7"
	return []example{
		{name: "plain", content: "u,v,cost\na,b,1.5\nc,d,2\n", want: two},
		{name: "no header", content: "a,b,1.5\nc,d,2\n", want: two},
		{name: "unknown header", content: "who,whom,price\na,b,1.5\nc,d,2\n", want: two, note: `costs in "price"`},
		{name: "other order", content: "Weight (kg),Target,Source\n1.5,a,b\n2,c,d\n", want: two},
		{name: "spaces", content: "  a  b\t1.5\nc d 2\n", want: two},
		{name: "spaces and decimal commas", content: "a b 1,5\nc d 2,0\n", want: two},
		{name: "quotes", content: "\"u\", \"v\", \"cost\"\n\"a\" , \"b\",\"1,5\"\nc,d,2\n", want: two},
		{name: "pipes", content: "| u | v | cost |\n| a | b | 1.5 |\n| c | d | 2 |\n", want: two},
		{name: "aligned commas", content: "a,\tb,\t1.5\nc,\td,\t2\n", want: two},
		{name: "spreadsheet", content: "Roads;;\n;;\nVon;Nach;Kosten\na;b;1,5\n;;\nc;d;2\n", want: two, note: "title"},
		{name: "sep line", content: "sep=;\nu;v;cost\na;b;1.5\nc;d;2\n", want: two},
		{name: "title with a comma", content: "Roads, 2024\nu,v,cost\na,b,1.5\nc,d,2\n", want: two},
		{name: "title of words", content: "My small road graph\na b 1.5\nc d 2\n", want: two},
		{name: "three titles", content: "One\nTwo\nThree\nu;v;cost\na;b;1,5\n", want: "2: a-b=1.5"},
		{name: "margins", content: ",u,v,cost,\n,a,b,1.5,\n,c,d,2,\n", want: two},
		{name: "pandas", content: ",a1,a2,km\n0,a,b,1.5\n1,c,d,2\n", want: two},
		{name: "R", content: "\"from\" \"to\" \"km\"\n\"1\" \"a\" \"b\" 1.5\n\"2\" \"c\" \"d\" 2\n", want: two},
		{name: "NetworkX", content: "a b {'weight': 1.5}\nc d {'color': 'red', 'weight': 2}\n", want: two},
		{name: "comment as header", content: "# roads\n# cost u v\n5 1 2\n7 3 4\n", want: numbers},
		{name: "floats as vertices", content: "1.0e+00 2.0e+00 5.0e+00\n3.0e+00 4 7.0e+00\n", want: numbers},
		{name: "R's powers of ten", content: "u,v\n1e+05,7\n8,100000\n", want: "3: 100000-7=1 100000-8=1"},
		{name: "tabs and spaces", content: "1 2\t5\n3 4\t7\n", want: numbers},
		{name: "gaps in numbers", content: "u,v\n900000000,7\n7,x\n007,12345678901\n", want: "5: 007-12345678901=1 7-900000000=1 7-x=1"},
		{name: "edges in a quoted cell", content: "u,v,cost\n\"a\n1,2,3\nb\",c,4", opts: Options{Delimiter: "comma"}, want: "2: a\n1,2,3\nb-c=4"},
		{name: "no costs", content: "a,b\nb,c\n", want: "3: a-b=1 b-c=1"},
		{name: "u and v as names", content: "u,v\nv,w\n", want: "3: u-v=1 v-w=1"},
		{name: "numbered headings", content: "person1,person2\nann,bob\n", want: "2: ann-bob=1"},
		{name: "header in doubt", content: "cat,dog\nann,bob\n", want: "4: ann-bob=1 cat-dog=1", warning: "--header top"},
		{name: "formula names", content: "u,v\n'=a,'b\n", want: "2: 'b-=a=1"},
		{name: "hash names", content: "u,v,cost\n#1,#2,3\n# a,b,4\n", want: "2: #1-#2=3", note: "comment"},
		{name: "letter case", content: "u,v\nAnn,bob\nann,cy\n", want: "4: Ann-bob=1 ann-cy=1", warning: "different vertices"},
		{name: "forbidden", content: "u,v,cost\na,b,Inf\nb,c,1\n", want: "3: b-c=1", note: "infinite"},
		{name: "shared names", content: "u,v,cost\n1,1,5\n1,2,6\n", opts: bipartite(), want: "3/1: c1-r1=5 c2-r1=6"},
		{name: "sides", content: "u,v\na,x\nb,x\n", opts: bipartite(), want: "3/2: a-x=1 b-x=1"},

		{name: "thousands", content: "a;b;1.234,5\nc;d;2.000\n", want: "4: a-b=1234.5 c-d=2000"},
		{name: "thousands with spaces", content: "a;b;1\u00a0234,5\nc;d;−2\n", want: "4: a-b=1234.5 c-d=-2"},
		{name: "comma in doubt", content: "a,b,\"1,234\"\n", want: "1! --decimal"},
		{name: "point in doubt", content: "a;b;850\nc;d;1.234\n", want: "2! --decimal"},
		{name: "point as told", content: "a;b;1.234\n", opts: Options{Decimal: "point"}, want: "2: a-b=1.234"},
		{name: "likely comma", content: "a;b;1,234\n", want: "2: a-b=1.234", note: "--decimal"},
		{name: "mixed marks", content: "a;b;1,5\nc;d;2.5\n", want: "2! --decimal"},
		{name: "unquoted comma", content: "u,v,cost\n1,2,4,5\n2,3,1,5\n", want: "2! 4 cells"},

		{name: "which cost", content: "u,v,time,price\na,b,1,2\n", want: "1! --columns"},
		{name: "which named cost", content: "u,v,cost,length\na,b,1,2\n", want: "1! --columns"},
		{name: "cost unused", content: "u,v,time,price\na,b,3,2\n", opts: Options{CostsUnused: true}, want: "2: a-b=1"},
		{name: "by name", content: "u,v,time,price\na,b,1,2\n", opts: columns("U,v,Price"), want: "2: a-b=2"},
		{name: "by position", content: "9,1,2,5\n9,3,4,7\n", opts: columns("2,3,4"), want: numbers},
		{name: "no such column", content: "u,v,time\na,b,1\n", opts: columns("u,v,price"), want: "1! no column"},
		{name: "units", content: "u,v,price\na,b,$4\n", want: `2! "$4"`},
		{name: "typo in the first row", content: "a,b,1O\nc,d,2\n", want: `1! "1O"`},
		{name: "missing cost", content: "u,v,cost\n1,2,3\n3,4\n", want: "3! no cost"},
		{name: "missing first cost", content: "a;b;\nc;d;2\na;c;7\n", want: "1! no cost"},
		{name: "missing vertex", content: "u,v,cost\n1,2,3\n3,NaN,4\n", want: "3! NaN"},
		{name: "total", content: "u,v,cost\na,b,1\nTotal,,1\n", want: "3! needs a vertex"},
		{name: "open quote", content: "u,v,cost\n\"a,b,1\nc,d,2\n", want: "2! never closed"},
	}
}

func matrixExamples() []example {
	const named, bare = "3: a-b=5 a-c=6 b-c=7", "3: 1-2=5 1-3=6 2-3=7"
	const four = "4: 1-2=1 1-3=2 1-4=4 2-3=3 2-4=5 3-4=6"
	return []example{
		{name: "both", content: ",a,b,c\na,0,5,6\nb,5,0,7\nc,6,7,0\n", want: named},
		{name: "corner", content: "km,a,b,c\na,-,5,6\nb,5,-,7\nc,6,7,-\n", want: named},
		{name: "no corner", content: "a b c\na 0 5 6\nb 5 0 7\nc 6 7 0\n", want: named},
		{name: "top", content: "a,b,c\n0,5,6\n5,0,7\n6,7,0\n", want: named},
		{name: "side", content: "a,0,5,6\nb,5,0,7\nc,6,7,0\n", want: named},
		{name: "neither", content: "0,5,6\n5,0,7\n6,7,0\n", want: bare},
		{name: "trailing commas", content: "0,5,6,\n5,0,7,\n6,7,0,\n", want: bare},
		{name: "title and margin", content: "Distances\n\n;;a;b;c\n;a;0;5;6\n;b;5;0;7\n;c;6;7;0\n", want: named},
		{name: "remarks", content: ",a,b,c,note\na,0,5,6,far\nb,5,0,7,\nc,6,7,0,near\n", want: named, note: `leaving out "note"`},
		{name: "slip in the first row", content: "0,two,7,9\n2,0,6,8\n7,6,0,3\n9,8,3,0\n", want: `1! "two"`},
		{name: "columns shuffled", content: ",c,a,b\na,6,0,5\nb,7,5,0\nc,0,6,7\n", want: named},
		{name: "names like headings", content: ",u,v,x,y\nu,,1,,\nv,1,,,\nx,,,,2\ny,,,2,\n", want: "4: u-v=1 x-y=2"},
		{name: "x y z on top", content: "x,y,z\n0,5,6\n5,0,7\n6,7,0\n", want: "3: x-y=5 x-z=6 y-z=7"},
		{name: "pandas", content: ",0,1,2\n0,0,5,6\n1,5,0,7\n2,6,7,0\n", want: "3: 0-1=5 0-2=6 1-2=7"},
		{name: "pandas without index", content: "0,1,2\n0,5,6\n5,0,7\n6,7,0\n", want: "3: 0-1=5 0-2=6 1-2=7"},
		{name: "numbers as names", content: ",10,20\n10,0,5\n20,5,0\n", want: "2: 10-20=5"},
		{name: "empty diagonal", content: ",6,5\n6,,7\n5,7,\n", want: "3: 1-2=6 1-3=5 2-3=7"},
		{name: "names or costs", content: ",1,2\n1,,7\n2,7,\n", want: "1! --header"},
		{name: "header or costs", content: "0,1,2,3\n1,2,3,4\n5,6,7,8\n9,9,9,9\n4,3,2,2\n", opts: bipartite(), want: "1! --header top"},
		{name: "slip in the corner", content: "#REF!,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n", want: "1! #REF!"},

		{name: "lower", content: "0\n5,0\n6,7,0\n", want: bare},
		{name: "lower with spaces", content: "0\n5 0\n6 7 0\n", want: bare},
		{name: "lower without diagonal", content: "1\n2 3\n4 5 6\n", want: four, note: "without its diagonal"},
		{name: "upper without diagonal", content: "1,2,4\n3,5\n6\n", want: four},
		{name: "upper padded", content: "0,5,6\n,0,7\n,,0\n", want: bare},
		{name: "upper padded without diagonal", content: ",1,2,4\n,,3,5\n,,,6\n,,,\n", want: four},
		{name: "lower padded without diagonal", content: ",,,\n1,,,\n2,3,,\n4,5,6,\n", want: four},
		{name: "lower named", content: "a\nb,5\nc,6,7\n", want: named},
		{name: "lower named twice", content: ",a,b,c\na,,,\nb,5,,\nc,6,7,\n", want: named},
		{name: "upper named twice", content: ",a,b,c\na,,5,6\nb,,,7\nc,,,\n", want: named},
		{name: "lower as R prints it", content: "  a b\nb 5\nc 6 7\n", want: named},
		{name: "upper without spare names", content: ",b,c\na,5,6\nb,,7\n", want: named},
		{name: "zeros below", content: ",a,b\na,0,5\nb,0,0\n", want: "3! --zero-absent"},
		{name: "infinity above", content: ",x,y\na,1,inf\nb,2,3\n", want: "3! --bipartite"},

		{name: "gaps", content: ",a,b,c\na,0,NA,0\nb,inf,0,\nc,0,nan,0\n", want: "3: a-c=0"},
		{name: "zero absent", content: ",a,b,c\na,0,0,1\nb,0,0,0\nc,1,0,0\n", opts: Options{ZeroAbsent: true}, want: "3: a-c=1"},
		{name: "rounding", content: ",a,b\na,0,0.30000000000000004\nb,0.3,0\n", want: "2: a-b=0.3", note: "rounding"},
		{name: "large and unequal", content: ",a,b\na,0,1000000001\nb,1000000000,0\n", want: "3! row a, column b has 1000000001"},
		{name: "by sides", content: ",a,b\na,1,2\nb,3,\n", opts: bipartite(), want: "4/2: c:a-r:a=1 c:a-r:b=3 c:b-r:a=2"},
		{name: "jobs named x and y", content: ",x,y\na,1,2\nb,3,4\n", opts: bipartite(), want: "4/2: a-x=1 a-y=2 b-x=3 b-y=4"},
		{name: "rectangle", content: "worker,wash,dry,fold\nann,1,,\nbob,,2,3\n", want: "5/2: ann-wash=1 bob-dry=2 bob-fold=3"},
		{name: "sparse like a triangle", content: ",a,b,c\na,,5,\nb,5,,\nc,,,\n", want: "3: a-b=5"},
		{name: "rectangle like a triangle", content: ",p,q,r\na,1,,\nb,2,3,\n", want: "5/2: a-p=1 b-p=2 b-q=3"},
		{name: "index or names", content: ",p,q\n0,1,2\n1,3,4\n2,5,6\n3,7,8\n", want: "1! --format edges"},
		{name: "rows missing", content: ",a,b,c\na,0,5,6\nb,5,0,7\n", want: "1! 2 rows and 3 columns"},
		{name: "short row", content: "0,1,2,3\n1,0,4,5\n2,4,0\n3,5,6,0\n", want: "3! 3 values"},
		{name: "row of units", content: ",p,q\n-,-,-\na,1,2\nb,3,4\n", want: "2! no name"},
		{name: "lost name", content: ",V1,V2,V3,V4\n,0,2,7,9\n2,2,0,6,8\n3,7,6,0,3\n4,9,8,3,0\n", want: "2! no name"},
		{name: "remarks on jobs", content: "who,p,q,note\na,1,2,new\nb,3,4,old\n", opts: bipartite(), want: "4/2: a-p=1 a-q=2 b-p=3 b-q=4"},
		{name: "staff numbers", content: "badge,p,q\n4711,1,2\n4790,3,4\n5003,5,6\n", opts: Options{Format: DenseMatrix, Columns: []string{"p", "q"}}, want: "5/3: p-r1=1 p-r2=3 p-r3=5 q-r1=2 q-r2=4 q-r3=6", note: `leaving out "badge"`},
		{name: "names on the right", content: "c,b,a,\n6,5,0,a\n7,0,5,b\n0,7,6,c\n", want: named},
		{name: "numbers under a word", content: "city,14,17,18\n14,0,5,6\n17,5,0,7\n18,6,7,0\n", want: "3: 14-17=5 14-18=6 17-18=7"},
		{name: "counts after a word", content: "who,1,2\n1,7,5\n2,6,9\n", opts: bipartite(), want: "4/2: c1-r1=7 c1-r2=6 c2-r1=5 c2-r2=9"},
		{name: "name twice", content: ",a,a\na,0,1\nb,1,0\n", want: "1! two columns"},
		{name: "total", content: ",p,q,r\na,1,2,3\nTotal,1,2,3\n", want: "3! sums"},
		{name: "complex", content: ",a,b\na,0,1+2j\nb,1+2j,0\n", want: "3! complex"},
	}
}

func pointExamples() []example {
	manhattan := Options{Metric: "Manhattan"}
	return []example{
		{name: "x and y", content: "Name,X,Y\na,0,0\nb,1.5,2\n", want: "2: a-b=2.5"},
		{name: "no names", content: "x,y,z\n0,0,0\n2,3,6\n", want: "2: 1-2=7"},
		{name: "numbers as names", content: "id;x;y;size\n7;0;0;5\n9;1,5;2;6\n", want: "2: 7-9=2.5", note: "not used"},
		{name: "no header", content: "a 0 0\nb 1.5 2\n", opts: manhattan, want: "2: a-b=3.5"},
		{name: "other headings", content: "who,age,height\na,30,170\nb,31,160\n", opts: manhattan, want: "2: a-b=11"},
		{name: "picked", content: "who,age,height\na,30,170\nb,31,160\n", opts: Options{Metric: "euclidean", Columns: []string{"who", "height"}}, want: "2: a-b=10"},
		{name: "groups", content: "name,arm,x,y\na,t,0,0\nb,c,0,1\nc,t,0,3\n", opts: Options{Group: "arm"}, want: "3/2: a-b=1 b-c=2"},
		{name: "same name", content: "name,x,y\na,0,0\na,0,1\n", want: "2: a-a (line 3)=1", note: "repeated"},
		{name: "three groups", content: "g,x,y\na,0,0\nb,0,1\nc,0,3\n", opts: Options{Group: "g"}, want: "4! third"},
		{name: "no groups", content: "name,x,y\na,0,0\nb,0,1\n", opts: bipartite(), want: "0! --group"},
		{name: "edges or points", content: "x,y,weight\n1,2,3\n", want: "1! --format"},
		{name: "bare numbers", content: "0.5,1\n2,3.5\n4,4\n", want: "1! --metric"},
		{name: "index or coordinate", content: "1 5 5\n2 6 7\n3 0 0\n", opts: manhattan, want: "1! --columns"},
		{name: "latitude", content: "lat,lon\n0,0\n120,0\n", want: "3! latitude"},
		{name: "gap", content: "x,y\n0,0\n1,NA\n", want: "3! NA"},
		{name: "collinear", content: "x,y\n0,1\n1,3\n2,5\n5,11\n", opts: Options{Metric: "mahalanobis"}, want: "0! coordinate 2"},
	}
}

// doubtfulExamples could be read as more than one kind of table.
func doubtfulExamples() []example {
	manhattan := Options{Metric: "manhattan"}
	return []example{
		{name: "ratings", content: "who,rating\na,1500\nb,1620\nc,1490\n", want: "1! --metric"},
		{name: "ratings as edges", content: "who,room\na,1\nb,1\nc,2\n", opts: Options{Format: EdgeList}, want: "5: 1-a=1 1-b=1 2-c=1"},
		{name: "body weight", content: "id,age,weight\n1,34,70\n2,50,80\n3,36,72\n4,52,90\n", want: "1! --metric"},
		{name: "records with words", content: "name,sex,age\na,F,34\nb,M,50\nc,F,36\n", want: "1! --metric"},
		{name: "partners", content: "name,partner,cost\na,b,1\nb,c,2\nc,a,3\n", want: "3: a-b=1 a-c=3 b-c=2"},
		{name: "records of numbers", content: "id,age,bmi\n7,34,22\n9,50,28\n8,36,23\n5,52,27\n", want: "1! --metric"},
		{name: "wide records", content: "id,age,bmi,sbp\n7,34,22,120\n9,50,28,140\n", want: "1! --metric"},
		{name: "numbered points", content: "1 50 7\n2 60 8\n3 70 9\n4 80 9\n", want: "8: 1-50=7 2-60=8 3-70=9 4-80=9", warning: "--columns 2,3"},
		{name: "extra column", content: "1 2 3 9\n3 4 5 9\n1 3 1 9\n2 4 1 9\n1 4 9 9\n", want: "1! --columns"},
		{name: "indexed edges", content: ",p,q,w\n0,1,2,5\n1,3,4,6\n", want: "4: 1-2=5 3-4=6", note: "leaving out the index"},
		{name: "narrow rectangle", content: "4 1 3\n2 0 5\n", opts: bipartite(), want: "1! --format"},
		{name: "two-sided edges", content: "1 3 5\n1 4 6\n2 3 7\n2 4 8\n", opts: bipartite(), want: "4/2: 1-3=5 1-4=6 2-3=7 2-4=8"},
		{name: "small and lopsided", content: "0 1 2\n3 0 4\n2 4 0\n", want: "1! --bipartite"},
		{name: "patient numbers", content: "patient,age\n101,30\n205,32\n", opts: manhattan, want: "2: 101-205=2"},
		{name: "identifiers", content: "age,StudyID\n30,101\n32,205\n", opts: manhattan, want: "2: 101-205=2"},
		{name: "badge numbers", content: "badge,age\n4711,30\n4790,32\n5003,5\n", opts: manhattan, want: "3: 1-2=81 1-3=317 2-3=240", warning: "--columns age"},
		{name: "serial numbers", content: "case,age\n101,30\n102,32\n103,5\n104,7\n", opts: manhattan, want: "1! --columns"},
		{name: "percentages", content: "p,q,score\na,b,10%\nc,d,20%\n", want: `2! "10%"`},
		{name: "roles", content: "mentor,mentee\na,b\n", want: "2: a-b=1"},
	}
}

func directionExamples() []example {
	const arcs, square = "u,v,cost\na,b,1\nb,a,2\nb,c,5\n", ",a,b,c\na,0,1,\nb,2,0,5\nc,,,0\n"
	var examples []example
	for _, content := range []string{arcs, square} {
		for how, cost := range map[string]string{"sum": "3", "mean": "1.5", "min": "1", "max": "2"} {
			examples = append(examples,
				example{name: how, content: content, opts: Options{Combine: how}, want: "3: a-b=" + cost + " b-c=5"},
				example{name: how + " of mutual", content: content, opts: Options{Combine: how, Mutual: true}, want: "3: a-b=" + cost, note: "1 pair"})
		}
	}
	sum := Options{Combine: "sum"}
	return append(examples, []example{
		{name: "arcs", content: arcs, want: "3: a-b=1 a-b=2 b-c=5", warning: "--combine sum"},
		{name: "mutual at two costs", content: arcs, opts: Options{Mutual: true}, want: "3: a-b=1 a-b=2", warning: "--combine sum"},
		{name: "mirrored", content: "u,v,cost\na,b,2\nb,a,2\n", opts: sum, want: "2: a-b=4"},
		{name: "triangle", content: "a\nb,5\nc,6,7\n", opts: sum, want: "3: a-b=5 a-c=6 b-c=7"},
		{name: "declared symmetric", content: banner("coordinate integer symmetric") + "2 2 1\n2 1 3\n", opts: sum, want: "2: 1-2=6"},
		{name: "sparse", content: banner("coordinate integer general") + "2 2 2\n2 1 3\n1 2 4\n", opts: sum, want: "2: 1-2=7"},
		{name: "three arcs", content: arcs + "a,b,7\n", opts: sum, want: "5! 3 times"},
		{name: "two sides", content: arcs, opts: Options{Mutual: true, Bipartite: true}, want: "0! two sides"},
		{name: "points", content: "x,y\n0,0\n1,1\n", opts: sum, want: "0! no directions"},
		{name: "strict", content: arcs, opts: Options{Strict: true}, want: "0! --strict"},
	}...)
}

func TestDirections(t *testing.T) { checkExamples(t, directionExamples()) }

// Rows beyond the sample show that a first column which counts is no index.
func TestALongListThatStartsLikeAnIndex(t *testing.T) {
	const n = 3000
	var list strings.Builder
	for k := range 3 * n {
		fmt.Fprintf(&list, "%d,%d,%d\n", k%n, n+(7*k+k/n)%n, k%97)
	}
	f, err := readString(t, list.String(), Options{Strict: true})
	if err != nil || f.Graph.Vertices() != 2*n || f.Graph.Edges() != 3*n {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestDoubtfulTables(t *testing.T) { checkExamples(t, doubtfulExamples()) }

func TestEdgeLists(t *testing.T) { checkExamples(t, edgeListExamples()) }
func TestMatrices(t *testing.T)  { checkExamples(t, matrixExamples()) }
func TestPoints(t *testing.T)    { checkExamples(t, pointExamples()) }

func distance(f *File, u, v int) float64 {
	points := open(f.Graph).Points
	return decimal.New(points.Cost(u, v), points.Exp).Float64()
}

func TestHaversine(t *testing.T) {
	for _, opts := range []Options{{}, columns("longitude,latitude")} {
		f, err := readString(t, "place,Longitude,Latitude\na,0,60\nb,180,60\n", opts)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := distance(f, 0, 1), 6371.0088*math.Pi/3; math.Abs(got-want) > 1e-8 {
			t.Errorf("got %v km over the pole, want %v", got, want)
		}
	}
}

func TestMahalanobis(t *testing.T) {
	const n = 12
	rng, x := rand.New(rand.NewPCG(3, 4)), mat.NewDense(n, 3, nil)
	var forward, backward string
	for i := range n {
		a := rng.NormFloat64()
		x.SetRow(i, []float64{1e6 + a, 100*a + 30*rng.NormFloat64(), rng.Float64() / 1000})
		row := fmt.Sprintln(x.At(i, 0), x.At(i, 1), x.At(i, 2))
		forward, backward = forward+row, row+backward
	}
	f, err := readString(t, forward, Options{Metric: "mahalanobis"})
	g, errBack := readString(t, backward, Options{Metric: "mahalanobis"})
	var covariance mat.SymDense
	var factor mat.Cholesky
	if stat.CovarianceMatrix(&covariance, x, nil); err != nil || errBack != nil || !factor.Factorize(&covariance) {
		t.Fatal(err, errBack)
	}
	for v := 1; v < n; v++ {
		got, want := distance(f, 0, v), stat.Mahalanobis(x.RowView(0), x.RowView(v), &factor)
		if back := distance(g, n-1, n-1-v); math.Abs(got-want) > 1e-8 || back != got {
			t.Errorf("point %d: got %v, and %v with the rows reversed; want %v", v, got, back, want)
		}
	}
}
