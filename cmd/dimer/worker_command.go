package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dimer-go/dimer/cmd/dimer/internal/wire"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// memoryFiles stand in for the files of a command line, by name. The zero value has none.
type memoryFiles struct {
	inputs  map[string]wire.Input
	outputs map[string]*sharedBuffer
	graph   atomic.Pointer[graphio.File] // the last that was read
}

// open opens a file that a flag names, in memory or else on disk.
func (m *memoryFiles) open(path string) (io.ReadCloser, error) {
	if input, ok := m.inputs[path]; ok {
		return io.NopCloser(bytes.NewReader(input.Data)), nil
	}
	return os.Open(path)
}

// A sharedBuffer can be read while a command that was given up still writes to it.
type sharedBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *sharedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *sharedBuffer) bytes() []byte {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Bytes()
}

// A commandRequest is the first part of a request to run a command line. Its inputs follow.
type commandRequest struct {
	Args            []string
	Inputs, Outputs []string // the names that stand for files in memory
	Vertices        bool     // describe the graph that was read
}

// runInMemory runs a command line. The reply has its exit status, its standard output
// and error, the vertices if they were asked for, and then each output.
func runInMemory(ctx context.Context, parts [][]byte) (wire.Message, error) {
	var request commandRequest
	if len(parts) == 0 || json.Unmarshal(parts[0], &request) != nil || len(request.Args) == 0 ||
		len(parts) != 1+len(request.Inputs)*wire.InputParts {
		return wire.Message{}, errMalformed
	}
	var stdout, stderr sharedBuffer
	a := &app{stdin: strings.NewReader(""), stdout: &stdout, stderr: &stderr}
	a.memory.inputs, a.memory.outputs = map[string]wire.Input{}, map[string]*sharedBuffer{}
	for i, name := range request.Inputs {
		a.memory.inputs[name] = wire.InputOf(parts[1+i*wire.InputParts:])
	}
	for _, name := range request.Outputs {
		a.memory.outputs[name] = new(sharedBuffer)
	}
	cores := runtime.GOMAXPROCS(0)
	defer runtime.GOMAXPROCS(cores) // --threads changes it

	reply := wire.Message{Code: int64(a.run(ctx, request.Args))}
	var vertices []byte
	if file := a.memory.graph.Load(); file != nil && request.Vertices {
		vertices = describeVertices(file)
	}
	reply.Parts = [][]byte{stdout.bytes(), stderr.bytes(), vertices}
	for _, name := range request.Outputs {
		reply.Parts = append(reply.Parts, a.memory.outputs[name].bytes())
	}
	return reply, nil
}

// describeVertices returns, as JSON, what Python needs to find the objects behind the
// names in a table.
func describeVertices(file *graphio.File) []byte {
	names := make([]string, file.Graph.Vertices())
	for v := range names {
		names[v] = file.Graph.Name(v)
	}
	text, _ := json.Marshal(struct { // strings and integers always can be
		Names   []string         `json:"names"`
		Dropped []string         `json:"dropped"`
		Left    int              `json:"left"`
		Format  graphio.Format   `json:"format"`
		Columns []graphio.Column `json:"columns"`
	}{names, file.Dropped, (*instance.Handle)(file.Graph).Stored().Left, file.Format, file.Reading.Columns})
	return text
}
