package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
)

// An answer is a result of solve or verify, with what is needed to print it.
type answer struct {
	*dimer.Result
	graph   *dimer.Graph
	problem dimer.Options
	method  string            // empty for verify
	ranked  []*dimer.Result   // the list of --best
	file    *graphio.File     // nil where edges have no lines of their own
	lines   map[int]int       // by the lower vertex of a pair, where ranks hold the edges
	input   map[string]string // for verify: how the graph was read
	seconds *seconds

	diagnosis *dimer.Diagnosis // of an infeasible result under rules
	avoided   int              // for verify: how many pairs the certificate rules out
}

// emit prints the answer. Where there is none, an old file named by -o stays.
func (ans *answer) emit(a *app) error {
	switch {
	case a.json && ans.Status == dimer.Unknown && !isStdout(a.output), !a.json && !ans.hasMatching():
		return nil
	case a.json:
		return a.emit(func(w *bufio.Writer) error { ans.writeJSON(a, w); return nil })
	}
	return a.emit(func(w *bufio.Writer) error { ans.writeCSV(w); return nil })
}

func (ans *answer) hasMatching() bool {
	return ans.Status == dimer.Optimal || ans.Status == dimer.Feasible
}

func (ans *answer) writeCSV(w *bufio.Writer) {
	if ans.ranked == nil {
		w.WriteString("u,v,cost\n")
		ans.writePairRows(w, ans.Pairs, "\n")
		return
	}
	w.WriteString("u,v,cost,solution,total\n")
	for i, r := range ans.ranked {
		ans.writePairRows(w, r.Pairs, fmt.Sprintf(",%d,%v\n", i+1, r.Cost))
	}
}

func (ans *answer) writePairRows(w *bufio.Writer, pairs []dimer.Pair, ending string) {
	for _, p := range pairs {
		for _, cell := range [...]string{csvCell(ans.graph.Name(p.U)), ",", csvCell(ans.graph.Name(p.V)), ",", p.Cost.String(), ending} {
			w.WriteString(cell)
		}
	}
}

// writeRow writes the line for one graph of several.
func (ans *answer) writeRow(w *bufio.Writer, number int) {
	if !ans.hasMatching() {
		writeCSV(w, strconv.Itoa(number), string(ans.Status), "", "", "")
		return
	}
	pairs := make([]string, len(ans.Pairs))
	for i, p := range ans.Pairs {
		pairs[i] = "(" + ans.graph.Name(p.U) + " " + ans.graph.Name(p.V) + ")"
	}
	writeCSV(w, strconv.Itoa(number), string(ans.Status), ans.Cost.String(), strconv.Itoa(len(pairs)), strings.Join(pairs, " "))
}

// writeJSON writes the answer as one line. It is spelled out because reflection
// would take longer than reading the graph.
func (ans *answer) writeJSON(a *app, w *bufio.Writer) {
	fmt.Fprintf(w, `{"status":%q,`, ans.Status)
	if ans.method != "" {
		fmt.Fprintf(w, `"method":%q,`, ans.method)
	} else {
		input, _ := json.Marshal(ans.input) // strings always can be
		fmt.Fprintf(w, `"valid":true,"input":%s,`, input)
	}
	ans.writeClaim(w)
	w.WriteString(`,"pairs":`)
	ans.writePairs(w, ans.Pairs)
	w.WriteString(`,"unmatched":`)
	ans.writeNames(w, ans.Unmatched)
	if ans.Witness != nil {
		w.WriteString(`,"witness":`)
		writeWitness(w, ans.graph, ans.Witness)
	}
	ans.writeReached(w)
	ans.writeRules(w)
	if ans.ranked != nil {
		w.WriteString(`,"solutions":`)
		writeList(w, ans.ranked, func(r *dimer.Result) {
			fmt.Fprintf(w, `{"cost":%v,"pairs":`, r.Cost)
			ans.writePairs(w, r.Pairs)
			w.WriteByte('}')
		})
	}
	if s := ans.Stats; ans.method != "" {
		fmt.Fprintf(w, `,"stats":{"lps":%d,"contractions":%d,"expansions":%d,"sweeps":%d,"fallbacks":%d}`,
			s.LPs, s.Contractions, s.Expansions, s.Sweeps, s.Fallbacks)
	}
	if s := ans.seconds; s != nil {
		fmt.Fprintf(w, `,"seconds":{"read":%.9f,"solve":%.9f}`, s.Read, s.Solve)
	}
	w.WriteString(a.objectEnd() + "\n")
}

// writeClaim writes the members that state the problem and its value.
func (ans *answer) writeClaim(w *bufio.Writer) {
	fmt.Fprintf(w, `"problem":{"match":%q,`, ans.problem.Match)
	if ans.problem.Match == dimer.Exactly {
		fmt.Fprintf(w, `"pairs":%d,`, ans.problem.Pairs)
	}
	ans.writeGoal(w)
	cost, bound := "null", "null"
	if ans.hasMatching() {
		cost = ans.Cost.String()
	}
	if ans.Bound != nil {
		bound = ans.Bound.String()
	}
	fmt.Fprintf(w, `"maximize":%t},"vertices":%d,"edges":%d,"cost":%s,"bound":%s`,
		ans.problem.Maximize, ans.graph.Vertices(), ans.graph.Edges(), cost, bound)
	if ans.isRounded() {
		fmt.Fprintf(w, `,"tolerance":%v`, ans.Tolerance)
	}
}

func (ans *answer) isRounded() bool { return ans.Tolerance.Cmp(dimer.Number{}) != 0 }

func (ans *answer) writePairs(w *bufio.Writer, pairs []dimer.Pair) {
	writeList(w, pairs, func(p dimer.Pair) {
		w.WriteString(`{"u":`)
		writeJSONString(w, ans.graph.Name(p.U))
		w.WriteString(`,"v":`)
		writeJSONString(w, ans.graph.Name(p.V))
		w.WriteString(`,"cost":`)
		w.WriteString(p.Cost.String())
		if ans.file != nil {
			if line := cmp.Or(ans.lines[p.U], ans.file.Line(p.Edge)); line > 0 {
				w.WriteString(`,"line":`)
				w.Write(strconv.AppendInt(w.AvailableBuffer(), int64(line), 10))
			}
		}
		w.WriteByte('}')
	})
}

func (ans *answer) writeNames(w *bufio.Writer, vertices []int) {
	writeList(w, vertices, func(v int) { writeJSONString(w, ans.graph.Name(v)) })
}

// writeList writes a JSON array.
func writeList[T any](w *bufio.Writer, items []T, write func(T)) {
	w.WriteByte('[')
	for i, item := range items {
		if i > 0 {
			w.WriteByte(',')
		}
		write(item)
	}
	w.WriteByte(']')
}
