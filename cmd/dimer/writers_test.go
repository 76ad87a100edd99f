package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/testkit"
)

// A savedProblem is a file that testdata/writers/write.py made, with the graph in it.
type savedProblem struct {
	File, How string
	Flags     []string
	Clean     bool // it has ordinary headings
	Named     bool // it holds the names of all the vertices
	Vertices  int
	Edges     []savedEdge
}

type savedEdge struct {
	U, V string
	Cost float64
}

// needWriters skips the test without the Python packages and R, or fails it when CI=true.
func needWriters(t *testing.T) {
	t.Helper()
	_, noR := exec.LookPath("Rscript")
	const findAll = "import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"
	noPython := exec.CommandContext(t.Context(), "python3", "-c", findAll, "networkx", "openpyxl", "pandas", "scipy", "xlsxwriter").Run()
	if err := cmp.Or(noR, noPython); err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("R or a Python package is missing: %v", err)
	} else if err != nil {
		t.Skipf("R or a Python package is missing: %v", err)
	}
}

// Random problems, saved by pandas, openpyxl, XlsxWriter, NetworkX, SciPy and R, come back
// the same, or with a warning or a refusal whose advice brings them back.
func TestRealWriters(t *testing.T) {
	needWriters(t)
	dir, count := t.TempDir(), testkit.Trials(600, 20_000)
	write := exec.CommandContext(t.Context(), "python3", "-B", "testdata/writers/write.py", dir, "0", strconv.Itoa(count))
	write.Stderr = t.Output()
	out, err := write.Output()
	if err != nil || bytes.Count(out, []byte("\n")) != count {
		t.Fatalf("writing %d files: %v", count, err)
	}
	for line := range bytes.Lines(out) {
		var p savedProblem
		if err := json.Unmarshal(line, &p); err != nil {
			t.Fatal(err)
		}
		if err := p.check(t, filepath.Join(dir, p.File)); err != nil {
			t.Errorf("%s (%s) %v: %v", p.File, p.How, p.Flags, err)
		}
	}
}

var advice = regexp.MustCompile(`say((?: --(?:bipartite|mutual|zero-absent|zero-cost)| --[a-z]+ [^ ;]+)+)`)

// check acts as a user who knows what the file means, and reads only warnings and errors.
func (p savedProblem) check(t *testing.T, path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	file, said, err := readWithFlags(t, content, p.Flags)
	right := err == nil && p.isIn(file)
	switch {
	case said == "" && !right:
		return fmt.Errorf("misread in silence, as %s", file.Reading.Summary)
	case said != "" && p.Clean:
		return fmt.Errorf("a clean file gets: %s", said)
	}
	for _, match := range advice.FindAllStringSubmatch(said, -1) {
		file, again, err := readWithFlags(t, content, slices.Concat(p.Flags, strings.Fields(match[1])))
		if err != nil {
			return fmt.Errorf("the advice%s is refused: %w", match[1], err)
		}
		right = right || again == "" && p.isIn(file)
	}
	if !right {
		return fmt.Errorf("no advice leads to the problem: %s", said)
	}
	return nil
}

// readWithFlags also returns the warnings, or the error.
func readWithFlags(t *testing.T, content []byte, flags []string) (file *graphio.File, said string, err error) {
	cmd := new(cobra.Command)
	opts := addInputFlags(cmd)
	if err := cmd.ParseFlags(flags); err != nil {
		t.Fatal(err)
	}
	file, err = graphio.Read(t.Context(), bytes.NewReader(content), "input", *opts)
	if err != nil {
		return nil, err.Error(), err
	}
	return file, strings.Join(file.Warnings, "; "), nil
}

// sidePrefix is what a name gets where both sides have it.
var sidePrefix = regexp.MustCompile(`^[rc](:|(\d))`)

// isIn compares the names, where the file has them, and the costs.
func (p savedProblem) isIn(file *graphio.File) bool {
	g := file.Graph
	if g.Vertices() != p.Vertices || g.Edges() != int64(len(p.Edges)) {
		return false
	}
	name := func(v int) string { return sidePrefix.ReplaceAllString(g.Name(v), "$2") }
	var got []savedEdge
	for _, e := range file.FirstEdges(len(p.Edges)) {
		got = append(got, savedEdge{name(e.U), name(e.V), e.Cost.Float64()})
	}
	return slices.EqualFunc(p.inOrder(got), p.inOrder(p.Edges), func(a, b savedEdge) bool {
		return a.U == b.U && a.V == b.V && math.Abs(a.Cost-b.Cost) < 1e-7 // distances are rounded well below this
	})
}

func (p savedProblem) inOrder(edges []savedEdge) (sorted []savedEdge) {
	for _, e := range edges {
		e.U, e.V = min(e.U, e.V), max(e.U, e.V)
		if !p.Named {
			e.U, e.V = "", ""
		}
		sorted = append(sorted, e)
	}
	slices.SortFunc(sorted, func(a, b savedEdge) int {
		return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V), cmp.Compare(a.Cost, b.Cost))
	})
	return sorted
}
