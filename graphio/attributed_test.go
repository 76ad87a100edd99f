package graphio

import "testing"

func graphML(keys, graph string) string {
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n<graphml>" + keys + "<graph>\n" + graph + "</graph></graphml>\n"
}

func attributedExamples() []example {
	const weight = `<key id="d0" for="edge" attr.name="weight"><default>4</default></key>`
	const nodes = `<node id="a"/><node id="b"/><node id="c"/>`
	const choice = `{"links": [{"source": "a", "target": "b", "time": 3, "price": 4}]}` + "\n"
	return []example{
		{name: "GraphML", want: "3: a-b=1.5 b-c=4",
			content: graphML(weight, `<edge source="a" target="b"><data key="d0"> 1.5 </data></edge><edge source="b" target="c"/>`+nodes)},
		{name: "GraphML with markup", want: "3: a-b=1",
			content: graphML("", nodes+`<edge source="a" target="b"><data key="g"><y:Edge><y:graph/></y:Edge></data></edge>`)},
		{name: "GraphML in Latin-1", want: "1:", content: `<?xml version="1.0" encoding="ISO-8859-1"?><graphml><graph><node id="` + "\xe9" + `"/></graph></graphml>`},
		{name: "igraph", want: "2: Ann-Bob=1", content: graphML(`<key id="k" for="node" attr.name="name"/>`,
			`<node id="n0"><data key="k">Ann</data></node><node id="n1"><data key="k">Bob</data></node><edge source="n0" target="n1"/>`)},
		{name: "ids that are names", want: "2: a-b=1", content: graphML(`<key id="k" for="node" attr.name="name"/>`,
			`<node id="a"><data key="k">Ann</data></node><node id="b"><data key="k">Bob</data></node><edge source="a" target="b"/>`)},
		{name: "yEd", want: "3: a-b=4.5", opts: columns("label"),
			content: graphML("", nodes+`<edge source="a" target="b"><data key="g"><y:Line><y:EdgeLabel>4.5<y:Model/></y:EdgeLabel></y:Line></data></edge>`)},
		{name: "GEXF", want: "3: a-b=6", content: `<?xml version="1.0"?><gexf><graph><attributes class="edge"><attribute id="0" title="cost"/></attributes>` +
			nodes + `<edge source="a" target="b"><attvalues><attvalue for="0" value="6"/></attvalues></edge></graph></gexf>`},
		{name: "unknown node", content: graphML("", nodes+"\n"+`<edge source="a" target="z"/>`), want: `4! "z"`},
		{name: "node twice", content: graphML("", nodes+nodes), want: "3! two nodes"},
		{name: "nested graph", content: graphML("", `<node id="a"><graph/></node>`), want: "3! nested"},
		{name: "hyperedge", content: graphML("", `<hyperedge/>`), want: "3! hyperedge"},
		{name: "entity", content: graphML("", `<node id="&big;"/>`), want: "3! malformed"},

		{name: "JSON", want: "3: 1-[0,1]=18000000000000000001",
			content: `{"graph": {"n": NaN}, "nodes": [{"id": 1}, {"id": [0, 1]}, {"id": "Inf \" N"}],` + "\n" +
				`"edges": [{"source": 1, "target": [0, 1], "weight": 18000000000000000001}, {"source": 1, "target": "Inf \" N", "weight": Infinity}]}` + "\n"},
		{name: "positions", want: "2: a-b=7", note: "positions",
			content: `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 7}]}`},
		{name: "sides", want: "2/1: a-b=1",
			content: `{"nodes": [{"id": "a", "bipartite": 1}, {"id": "b", "bipartite": 0}], "links": [{"source": "a", "target": "b", "key": 0}]}`},
		{name: "which cost", content: choice, want: "0! --columns"},
		{name: "this cost", content: choice, opts: columns("price"), want: "2: a-b=4"},
		{name: "no such cost", content: choice, opts: columns("km"), want: `0! "km"`},
		{name: "some without", content: `{"edges": [{"source": 1, "target": 2, "weight": 3}, {"source": 2, "target": 3}]}`, want: "3: 1-2=3 2-3=1"},
		{name: "bad cost", content: "{\"edges\": [\n\n{\"source\": 1, \"target\": 2, \"weight\": null}]}\n", want: `3! "null"`},
		{name: "cut off", content: `{"edges": [{"source": 1, "target": 2}`, want: "1! malformed"},
		{name: "other JSON", content: `{"adjacency": []}`, want: "0! node_link_data"},
		{name: "two documents", content: `{"edges": []} {"edges": []}`, want: "1! more after"},
	}
}

func TestAttributedFormats(t *testing.T) { checkExamples(t, attributedExamples()) }
