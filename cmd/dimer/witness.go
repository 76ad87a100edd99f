package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// witnessOf returns the witness that err carries, or nil.
func witnessOf(err error) *dimer.Witness {
	if none, ok := errors.AsType[*dimer.InfeasibleError](err); ok {
		return &none.Witness
	}
	return nil
}

// writeWitness writes a witness as a JSON object.
func writeWitness(w *bufio.Writer, g *dimer.Graph, witness *dimer.Witness) {
	names := func(vertices []int) { writeList(w, vertices, func(v int) { writeJSONString(w, g.Name(v)) }) }
	w.WriteString(`{"remove":`)
	names(witness.Remove)
	w.WriteString(`,"odd_components":`)
	writeList(w, witness.OddComponents, names)
	w.WriteByte('}')
}

// witnessJSON returns what writeWitness writes, or nil for no witness.
func witnessJSON(g *dimer.Graph, witness *dimer.Witness) json.RawMessage {
	if witness == nil {
		return nil
	}
	var text bytes.Buffer
	w := bufio.NewWriter(&text)
	writeWitness(w, g, witness)
	_ = w.Flush() // a buffer takes everything
	return text.Bytes()
}

// explainImperfect gives the simplest reason why g has no perfect matching.
func explainImperfect(g *dimer.Graph, witness *dimer.Witness) string {
	const none = "there is no perfect matching, since "
	switch in := (*instance.Handle)(g).Stored(); {
	case in.Left > 0 && 2*in.Left != in.N:
		return none + "the two sides differ in size"
	case in.N%2 == 1:
		return none + "the number of vertices is odd"
	}
	return none + explainWitness(g, witness)
}

func explainWitness(g *dimer.Graph, witness *dimer.Witness) string {
	remove, parts := witness.Remove, witness.OddComponents
	groups := fmt.Sprintf("%s of odd size with no edge to the rest: %s", counted(len(parts), "group", "groups"),
		some(parts, 4, func(part []int) string { return "{" + someNames(g, part) + "}" }))
	over := counted(len(parts)-len(remove), "vertex stays", "vertices stay")
	if len(remove) == 0 {
		return fmt.Sprintf("the graph has %s.\nEach group has a vertex to spare, so at least %s unpaired", groups, over)
	}
	return fmt.Sprintf("taking out %s leaves %s.\nEach group has a vertex to spare, and only %d of those can pair with one taken out, so at least %s unpaired",
		someNames(g, remove), groups, len(remove), over)
}

// explainStranded words the witness of a relaxation, whose components are single vertices.
func explainStranded(g *dimer.Graph, witness *dimer.Witness) string {
	var stranded []int
	for _, part := range witness.OddComponents {
		stranded = append(stranded, part[0])
	}
	if len(witness.Remove) == 0 {
		return "no edge reaches " + someNames(g, stranded)
	}
	return fmt.Sprintf("%d vertices (%s) have edges to only %d (%s)", len(stranded), someNames(g, stranded), len(witness.Remove), someNames(g, witness.Remove))
}
