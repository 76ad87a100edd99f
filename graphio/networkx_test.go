package graphio

import "testing"

func gml(items string) string {
	return "graph [\n" + `node [ id 0 label "a" ] node [ id 1 label "b" ]` + "\n" + items + "\n]\n"
}

func gmlExamples() []example {
	return []example{
		{name: "NetworkX", want: `3: a-b=1.5 b-ö "&x;"=1099511627776`, content: gml(`node [ id 2 label "&#246; &quot;&x;&#34;" ]
			edge [ source 0 target 1 weight NP.FLOAT64(1.5) l 1 l 2 sub [ weight 7 ] ] # edge [
			edge [ source 1 target 2 weight "1099511627776" ] edge [ source 0 target 2 weight +INF ]`)},
		{name: "igraph", want: "2: Ann-Bob=0.001", content: "Creator \"igraph version 1\"\nVersion 1\ngraph\n[\n directed 0\n" +
			"node\n[\nid 0\nname \"Ann\" label \"x\"\n]\nnode\n[\nid 1\nname \"Bob\" label \"y\"\n]\nedge\n[\nsource 1\ntarget 0\nweight 1.E-3\n]\n]\n"},
		{name: "value", content: gml(`comment "] over` + "\n" + `two lines" edge[source 0 target 1 value 4]`), want: "2: a-b=4"},
		{name: "labels repeat", content: gml(`node [ id 7 label "a" ] edge [ source 0 target 7 ]`), want: "3: 0-7=1", note: "ids"},
		{name: "picked", content: gml(`edge [ source 0 target 1 weight 2 km 3 ]`), opts: columns("km"), want: "2: a-b=3"},
		{name: "weight twice", content: gml(`edge [ source 0 target 1 weight 2 weight 3 ]`), want: "3! the cost"},
		{name: "not a number", content: gml(`edge [ source 0 target 1 weight NAN ]`), want: `3! "NAN"`},
		{name: "unknown node", content: gml(`edge [ source 0 target 2 ]`), want: `3! "2"`},
		{name: "no target", content: gml(`edge [ source 0 ]`), want: "3! one target"},
		{name: "no value", content: gml(`edge [ source 0 target ]`), want: "3! no value"},
		{name: "bracket lost", content: gml("edge [ source 0 target 1\nedge [ source 0 target 1 ] ]"), want: "4! missing"},
		{name: "cut off", content: "graph [\nnode [ id 0 ]\n", want: "2! ends before"},
		{name: "two graphs", content: gml("") + gml(""), want: "5! second"},
	}
}

func dictionaryExamples() []example {
	const tuples = "2: (0, 'a, b)')-(0, 0)=4"
	return []example{
		{name: "whole key", content: "a b {'edge_weight': 2, 'weight': 9}\n", want: "2: a-b=9", note: "edge_weight"},
		{name: "words above numbers", content: "a b {}\nc d {}\n1 2 {}\n3 4 {}\n", want: "8: 1-2=1 3-4=1 a-b=1 c-d=1"},
		{name: "the same without data", content: "a b\nb c\nc 2\n3 4\n", want: "6: 2-c=1 3-4=1 a-b=1 b-c=1"},
		{name: "names like headings", content: "y x {'weight': 7}\ny 3 {'weight': 8}\nx 3 {}\n", want: "3: 3-x=1 3-y=8 x-y=7"},
		{name: "suffix alone", content: "a b {'edge_weight': 2, 'year': 1999}\n", want: "2: a-b=2"},
		{name: "any literal", want: "2: a-b=3", content: `a b {'s': "it's, 'weight': 5}", 'd': {'weight': 7}, 'l': [(1,), None], 'v': array([1, 2]), 'cost': 3}` + "\n"},
		{name: "wrapped", want: "5: a-b=0.5 b-c=1.5 c-d=0.125 d-e=7",
			content: "a b {'weight': np.float32(0.5)}\nb c {u'weight': Decimal('1.50')}\nc d {'weight': Fraction(1, 8)}\nd e {'weight': np.int64(7)}\na e {'weight': inf}\n"},
		{name: "commas", content: "(0, 0),(0, 'a, b)'),{'c': 'x;y', 'weight': 4}\n", want: tuples},
		{name: "blanks", content: "(0, 0) (0, 'a, b)') {'c': 'x;y', 'weight': 4}\n", want: tuples},
		{name: "bare weight", content: "(0, 0) (0, 'a, b)') 4\n", want: tuples},
		{name: "in CSV", content: "source,target,data\n\"(0, 0)\",\"(0, 'a, b)')\",\"{'c': 1, 'weight': 4}\"\n", want: tuples},
		{name: "brackets as names", content: "u,v,cost\n(a,b),2\n", want: "2: (a-b)=2"},
		{name: "picked", content: "a b {'weight': 2, 'km': 9}\n", opts: columns("1,2,km"), want: "2: a-b=9"},
		{name: "which", content: "a b {'cost': 2, 'length': 9}\n", want: "0! --columns 1,2,cost"},
		{name: "blanks in names", content: "New York Boston {'weight': 4}\n", want: "1! tabs"},
		{name: "with tabs", content: "New York\tBoston\t{'weight': 4}\n", want: "2: Boston-New York=4"},
		{name: "cut off", content: "a b {'weight': 4\n", want: "1! not a dictionary"},
		{name: "bare among them", content: "a b {'weight': 4}\nc d 5\n", want: "2! not a dictionary"},
		{name: "None", content: "a b {'weight': None}\n", want: `1! "None"`},
		{name: "fractions", content: "u,v,cost\na,b,3/8\nc,d,-7/2\n", want: "4: a-b=0.375 c-d=-3.5"},
		{name: "a date is no fraction", content: "u,v,cost\na,b,01/02\n", want: `2! "01/02"`},
		{name: "nor is a season", content: "name,2023/24,2024/25\na,1,2\nb,3,\n", opts: bipartite(), want: "4/2: 2023/24-a=1 2023/24-b=3 2024/25-a=2"},
	}
}

func TestGML(t *testing.T)          { checkExamples(t, gmlExamples()) }
func TestDictionaries(t *testing.T) { checkExamples(t, dictionaryExamples()) }
