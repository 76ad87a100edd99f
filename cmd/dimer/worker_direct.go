package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math/big"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/cmd/dimer/internal/wire"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
)

// A question is the first part of a request to solve, as five int64.
type question struct {
	match, pairs, maximize, threads int64
	costs                           int64 // whether the reply gives them
}

func questionOf(part []byte) (question, bool) {
	q := wire.Array[int64](part)
	if len(q) != 5 {
		return question{}, false
	}
	return question{q[0], q[1], q[2], q[3], q[4]}, true
}

func (q question) options() dimer.Options {
	return dimer.Options{Match: dimer.Match(q.match), Pairs: int(q.pairs), Maximize: q.maximize != 0, Threads: int(q.threads)}
}

// solve answers a question about an input. The reply is that of replyWith.
func (w *worker) solve(ctx context.Context, parts [][]byte) (wire.Message, error) {
	if len(parts) != 1+wire.InputParts {
		return wire.Message{}, errMalformed
	}
	q, ok := questionOf(parts[0])
	if !ok {
		return wire.Message{}, errMalformed
	}
	g, err := wire.InputOf(parts[1:]).Graph()
	if err != nil {
		return wire.Message{}, err
	}
	// This makes it the graph that a command would read, so the two give the same pairs.
	// Without costs, the caller stands in for a library to which a zero is always a cost.
	p := build.Parser{Opts: build.Options{ZeroCost: q.costs == 0}}
	if err := p.ReadGiven(&build.Given{Graph: (*instance.Handle)(g).Stored()}, nil); err != nil {
		return wire.Message{}, err
	}
	if len(p.Warnings) > 0 {
		return wire.Message{}, errors.New(p.Warnings[0])
	}
	r, err := w.solveGraph(ctx, (*dimer.Graph)(instance.Wrap(p.In)), q)
	if err != nil {
		return wire.Message{}, err
	}
	return replyWith(r, q, p.Notes), nil
}

// reusedVertices bounds the graphs that share a solver, and so the memory that it keeps.
const reusedVertices = 1000

func (w *worker) solveGraph(ctx context.Context, g *dimer.Graph, q question) (*dimer.Result, error) {
	if g.Vertices() > reusedVertices || q.pairs != 0 {
		return dimer.Solve(ctx, g, q.options())
	}
	if w.reused[q] == nil {
		w.reused[q] = dimer.NewSolver(g, q.options())
	} else {
		w.reused[q].Reset(g)
	}
	return w.reused[q].Solve(ctx)
}

// replyWith returns the two ends of each pair, lower first, and the unmatched vertices,
// both as int64. If q asks for costs, there follow the total, a JSON list of the pairs'
// costs, and the notes, one to a line.
func replyWith(r *dimer.Result, q question, notes []string) wire.Message {
	ends, unmatched := make([]int64, 0, 2*len(r.Pairs)), make([]int64, len(r.Unmatched))
	for _, p := range r.Pairs {
		ends = append(ends, int64(min(p.U, p.V)), int64(max(p.U, p.V)))
	}
	for i, v := range r.Unmatched {
		unmatched[i] = int64(v)
	}
	parts := [][]byte{wire.Bytes(ends), wire.Bytes(unmatched)}
	if q.costs == 0 {
		return wire.Message{Parts: parts}
	}
	costs := []byte{'['}
	for i, p := range r.Pairs {
		if i > 0 {
			costs = append(costs, ',')
		}
		costs = append(costs, p.Cost.String()...)
	}
	return wire.Message{Parts: append(parts, []byte(r.Cost.String()), append(costs, ']'), []byte(strings.Join(notes, "\n")))}
}

// An editedSolver is the other half of a Solver in Python.
type editedSolver struct {
	*dimer.Solver
	question question
}

// load starts a solver, in the place of any with its number. The parts are that number,
// a question and an input.
func (w *worker) load(parts [][]byte) (wire.Message, error) {
	if len(parts) != 2+wire.InputParts {
		return wire.Message{}, errMalformed
	}
	number := wire.Array[int64](parts[0])
	q, ok := questionOf(parts[1])
	if len(number) != 1 || !ok {
		return wire.Message{}, errMalformed
	}
	g, err := wire.InputOf(parts[2:]).Graph()
	if err != nil {
		return wire.Message{}, err
	}
	w.solvers[number[0]] = &editedSolver{dimer.NewSolver(g, q.options()), q}
	return wire.Message{}, nil
}

// edit changes the graph of a solver, and solves it. The parts are the solver's number,
// three int64 for each edit, and a word for each. An edit is an edge and its ends, and
// the word its cost, or "inf" to remove it. The edge is -1 if it is new.
func (w *worker) edit(ctx context.Context, parts [][]byte) (wire.Message, error) {
	if len(parts) != 3 {
		return wire.Message{}, errMalformed
	}
	number, edits, costs := wire.Array[int64](parts[0]), wire.Array[int64](parts[1]), bytes.Fields(parts[2])
	if len(number) != 1 || w.solvers[number[0]] == nil || len(edits) != 3*len(costs) {
		return wire.Message{}, errMalformed
	}
	s := w.solvers[number[0]]
	for i, cost := range costs {
		if err := s.apply(int(edits[3*i]), int(edits[3*i+1]), int(edits[3*i+2]), string(cost)); err != nil {
			return wire.Message{}, err
		}
	}
	r, err := s.Solve(ctx)
	if err != nil {
		return wire.Message{}, err
	}
	return replyWith(r, s.question, nil), nil
}

func (s *editedSolver) apply(edge, u, v int, word string) error {
	if word == "inf" {
		return s.RemoveEdge(edge)
	}
	cost, err := dimer.ParseNumber(word)
	switch {
	case err != nil:
		return err
	case edge >= 0:
		return s.SetCost(edge, cost)
	}
	_, err = s.AddEdge(u, v, cost)
	return err
}

// The functions of a matrix, and the types of its entries, in a request to evaluate.
const (
	functionHafnian = iota
	functionLoopHafnian
	functionPermanent
)

const (
	entriesInt = iota
	entriesReal
	entriesComplex
)

// evaluateArray replies with the JSON of hafnian or permanent. The parts are five int64
// (the function, the type of the entries, the rows, the columns and the threads) and the
// entries.
func evaluateArray(ctx context.Context, parts [][]byte) (wire.Message, error) {
	if len(parts) != 2 || len(wire.Array[int64](parts[0])) != 5 {
		return wire.Message{}, errMalformed
	}
	head := wire.Array[int64](parts[0])
	m := &graphio.Matrix{Rows: int(head[2]), Cols: int(head[3])}
	if err := build.CheckCells(m.Rows, m.Cols, 0); err != nil {
		return wire.Message{}, err
	}
	switch head[1] {
	case entriesInt:
		for _, x := range wire.Array[int64](parts[1]) {
			m.Int = append(m.Int, big.NewInt(x))
		}
	case entriesReal:
		m.Real = wire.Array[float64](parts[1])
	case entriesComplex:
		m.Complex = wire.Array[complex128](parts[1])
	}
	if len(m.Int)+len(m.Real)+len(m.Complex) != m.Rows*m.Cols {
		return wire.Message{}, errMalformed
	}
	c := &matrixCommand{app: &app{threads: int(head[4])}, loop: head[0] == functionLoopHafnian, permanent: head[0] == functionPermanent}
	v, err := c.compute(ctx, m, nil)
	if err != nil {
		return wire.Message{}, err
	}
	text, err := json.Marshal(newMatrixResult(v))
	return wire.Message{Parts: [][]byte{text}}, err
}
