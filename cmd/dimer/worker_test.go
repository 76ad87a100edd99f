package main

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/cmd/dimer/internal/wire"
)

// The tests in python/tests cover what the worker computes. These cover the stream.

// converse has a worker serve some requests, and returns its replies.
func converse(t *testing.T, requests ...wire.Message) (replies []wire.Message) {
	t.Helper()
	var in, out bytes.Buffer
	for _, request := range requests {
		if err := wire.NewConn(nil, &in).Send(request); err != nil {
			t.Fatal(err)
		}
	}
	if err := new(worker).serve(t.Context(), wire.NewConn(&in, &out)); err != nil {
		t.Fatal(err)
	}
	conn := wire.NewConn(&out, io.Discard)
	for range requests {
		reply, err := conn.Receive()
		if err != nil {
			t.Fatal(err)
		}
		for i, part := range reply.Parts {
			reply.Parts[i] = slices.Clone(part)
		}
		replies = append(replies, reply)
	}
	return replies
}

func pathOfFour(ends ...int32) [][]byte {
	return [][]byte{wire.Bytes([]int64{wire.IntEdges, 4, 0}), wire.Bytes([]int64{5, 1, 4}), wire.Bytes(ends), []byte(`["a","b","c","d"]`), nil}
}

func TestWorkerAnswersByBothRoutes(t *testing.T) {
	graph := pathOfFour(0, 1, 1, 2, 2, 3)
	command, _ := json.Marshal(commandRequest{Args: []string{"solve", "g", "-o", "out"}, Inputs: []string{"g"}, Outputs: []string{"out"}})
	replies := converse(t,
		wire.Message{Code: requestSolve, Parts: slices.Insert(slices.Clone(graph), 0, wire.Bytes([]int64{0, 0, 0, 0, 1}))},
		wire.Message{Code: requestCommand, Parts: slices.Insert(slices.Clone(graph), 0, command)})
	if r := replies[0]; r.Code != exitAnswer || string(r.Parts[2]) != "9" || string(r.Parts[3]) != "[5,4]" {
		t.Errorf("the direct reply is %d, %q", r.Code, r.Parts)
	}
	if r := replies[1]; r.Code != exitAnswer || string(r.Parts[3]) != "u,v,cost\na,b,5\nc,d,4\n" {
		t.Errorf("the command's reply is %d, %q", r.Code, r.Parts)
	}
}

func TestWorkerRefusesMalformedRequests(t *testing.T) {
	asked := [][]byte{wire.Bytes(make([]int64, 5))}
	requests := []wire.Message{
		{Code: requestSolve, Parts: slices.Concat(asked, pathOfFour(0, 1, 1, 2, 2, 4))},
		{Code: requestSolve, Parts: slices.Concat(asked, pathOfFour(0, 1))},
	}
	for code := range int64(requestEdit + 2) {
		for count := range 3 + wire.InputParts {
			requests = append(requests, wire.Message{Code: code, Parts: slices.Repeat([][]byte{[]byte("odd bytes")}, count)})
		}
	}
	for i, reply := range converse(t, requests...) {
		if reply.Code != exitUsage {
			t.Errorf("request %d, of code %d, got the status %d", i, requests[i].Code, reply.Code)
		}
	}
	text := wire.NewConn(strings.NewReader("someone types at the worker\n"), io.Discard)
	if err := new(worker).serve(t.Context(), text); err == nil {
		t.Error("text was taken for a request")
	}
}
