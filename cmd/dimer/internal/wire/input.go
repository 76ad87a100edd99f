package wire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
)

// InputParts is how many parts of a message make an [Input].
const InputParts = 5

// The kinds of Input, by what its data is.
const (
	File         = iota // the content of a file
	IntEdges            // an int64 cost for each edge
	FloatEdges          // a float64 for each, which is infinite for no edge
	DecimalEdges        // the same in decimal, with blanks between
	Matrix              // float64 costs by rows; symmetric unless there are two sides
)

// An Input is a graph, or any other file, in a message.
type Input struct {
	Shape  []byte // three int64: the kind, the vertices, and those on the left or 0
	Data   []byte
	Ends   []byte // two int32 for each edge
	Names  []byte // a JSON list, or nothing
	Places []byte // two float64 for each vertex, or nothing
}

// InputOf returns the input that parts begin with. They must be enough.
func InputOf(parts [][]byte) Input { return Input{parts[0], parts[1], parts[2], parts[3], parts[4]} }

// Open returns the input for a reader. It refers to the message.
func (in Input) Open() (*build.Given, error) {
	given := &build.Given{Reader: bytes.NewReader(nil), Coords: Array[[2]float64](in.Places)}
	if len(in.Names) > 0 {
		if err := json.Unmarshal(in.Names, &given.Names); err != nil {
			return nil, err
		}
	}
	if shape := Array[int64](in.Shape); len(shape) > 0 && shape[0] == File {
		given.Reader = bytes.NewReader(in.Data)
		return given, nil
	}
	g, err := in.Graph()
	if err != nil {
		return nil, err
	}
	given.Graph = (*instance.Handle)(g).Stored()
	return given, nil
}

// Graph returns the edges or the matrix, without names. A matrix refers to the message.
func (in Input) Graph() (*dimer.Graph, error) {
	shape := Array[int64](in.Shape)
	if len(shape) != 3 {
		return nil, fmt.Errorf("%w: an input has no shape", dimer.ErrInvalid)
	}
	kind, n, left := shape[0], int(shape[1]), int(shape[2])
	var g *dimer.Graph
	switch {
	case kind == Matrix && left > 0:
		g = dimer.NewMatrix(left, n-left, Array[float64](in.Data))
	case kind == Matrix:
		g = dimer.NewSymmetricMatrix(n, Array[float64](in.Data))
	case left > 0:
		g = dimer.NewBipartite(left, n-left)
	default:
		g = dimer.NewGraph(n)
	}
	if kind != Matrix {
		if err := addEdges(g, kind, Array[int32](in.Ends), in.Data); err != nil {
			return nil, err
		}
	}
	return g, g.Err()
}

func addEdges(g *dimer.Graph, kind int64, ends []int32, data []byte) error {
	u, v := make([]int, len(ends)/2), make([]int, len(ends)/2)
	for e := range u {
		u[e], v[e] = int(ends[2*e]), int(ends[2*e+1])
	}
	switch {
	case kind == IntEdges:
		g.AddEdges(u, v, Array[int64](data))
		return nil
	case kind == FloatEdges && len(data) == word*len(u):
		addFinite(g, u, v, Array[float64](data))
		return nil
	}
	words := bytes.Fields(data)
	if kind != DecimalEdges || len(words) != len(u) {
		return fmt.Errorf("%w: the costs of an input do not fit its %d edges", dimer.ErrInvalid, len(u))
	}
	for e, text := range words {
		if string(text) == "inf" {
			continue
		}
		cost, err := dimer.ParseNumber(string(text))
		if err != nil {
			return err
		}
		g.AddEdgeNumber(u[e], v[e], cost)
	}
	return nil
}

// addFinite adds the edges whose costs are not infinite. It overwrites u and v.
func addFinite(g *dimer.Graph, u, v []int, costs []float64) {
	finite := make([]float64, 0, len(costs))
	for e, cost := range costs {
		if !math.IsInf(cost, 0) {
			u[len(finite)], v[len(finite)] = u[e], v[e]
			finite = append(finite, cost)
		}
	}
	g.AddEdgesFloat(u[:len(finite)], v[:len(finite)], finite)
}
