// Package certificate keeps a proof in a file, and finds its vertices again in a
// graph. docs/certificates.md defines the format.
package certificate

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

const (
	formatName = "dimer-certificate"
	// formatVersion is the latest. Version 2 is version 1 with extensions.
	formatVersion = 2

	optimal, infeasible = "optimal", "infeasible" // what a file may claim
)

// A Certificate is a proof with the cost that it claims.
type Certificate struct {
	Proof dual.Proof
	// Ledger, if set, holds the mates and layers of the proof.
	Ledger *check.Ledger
	Cost   decimal.Decimal
	// subject is nil until the certificate has been through a file. Until then its
	// vertices are those of the graph, by number.
	subject *subject
}

// whole returns the proof with what the ledger holds of it.
func (c *Certificate) whole() dual.Proof {
	if c.Ledger != nil {
		return c.Ledger.Proof()
	}
	return c.Proof
}

var matchNames = [...]string{dual.Perfect: "perfect", dual.Maximum: "maximum", dual.Any: "any", dual.Exactly: "exactly"}

// A file holds the members of the JSON object.
type file struct {
	format   string
	version  int
	input    map[string]string
	match    string
	pairs    int
	maximize bool
	status   string
	cost     number
	subject
	mate, barrier []int32
	layers        []layerFile
	goal          goalFile
}

// A number is a decimal that JSON holds with all its digits.
type number struct{ decimal.Decimal }

func (x number) MarshalJSON() ([]byte, error) { return []byte(x.String()), nil }

type layerFile struct {
	Shift  int     `json:"shift"`
	Y      []int64 `json:"y,omitempty"`
	In     []int32 `json:"in,omitempty"`
	Z      []int64 `json:"z,omitempty"`
	Parent []int32 `json:"parent,omitempty"`
}

// A member is a key of the file and a pointer to its value.
type member struct {
	key     string
	value   any
	present bool
}

// An extension is the value of a member that version 2 adds. Each has a source file of
// its own, and a line in [file.members]. It is written, by json.Marshal, only if it is
// used, and a certificate that uses none has version 1.
type extension interface {
	used() bool
	read(r *reader)
}

func (f *file) extended(key string, value extension) member {
	return member{key, value, f.version >= 2 && value.used()}
}

// leastVersion returns the first version that can say all of f.
func (f *file) leastVersion() int {
	for _, m := range f.members() {
		if e, ok := m.value.(extension); ok && e.used() {
			return 2
		}
	}
	return 1
}

// members lists the keys in order. Which are present depends on earlier ones.
func (f *file) members() []member {
	solved, plain := f.status == optimal, !f.goal.used()
	return []member{
		{"format", &f.format, true},
		{"version", &f.version, true},
		{"input", &f.input, true},
		{"match", &f.match, true},
		{"pairs", &f.pairs, f.match == matchNames[dual.Exactly]},
		{"maximize", &f.maximize, true},
		{"status", &f.status, true},
		{"cost", &f.cost, solved},
		{"fingerprint", &f.fingerprint, true},
		{"exponent", &f.exponent, true},
		{"vertices", &f.vertices, true},
		f.extended("rules", &f.rules),
		f.extended("goal", &f.goal),
		{"barrier", &f.barrier, plain && (!solved || f.match == matchNames[dual.Maximum])},
		{"mate", &f.mate, plain && solved},
		{"layers", &f.layers, plain && solved},
	}
}

// Write writes c, a certificate for in, with a record of how in was read.
func (c *Certificate) Write(ctx context.Context, w io.Writer, in *instance.Instance, input map[string]string) error {
	f, err := c.newFile(ctx, in, input)
	if err != nil {
		return err
	}
	out, separator := bufio.NewWriter(w), "{"
	for _, m := range f.members() {
		if !m.present {
			continue
		}
		text, err := json.Marshal(m.value)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n  %q: ", separator, m.key)
		out.Write(text)
		separator = ","
	}
	out.WriteString("\n}\n")
	return out.Flush()
}

func (c *Certificate) newFile(ctx context.Context, in *instance.Instance, input map[string]string) (f *file, err error) {
	s, p := c.subject, c.whole()
	if s == nil {
		s, err = newSubject(ctx, in)
		if err != nil {
			return nil, err
		}
	}
	if v := slices.IndexFunc(s.vertices, func(name string) bool { return !utf8.ValidString(name) }); v >= 0 {
		return nil, fault.Invalid("the name %q is not UTF-8, so JSON cannot hold it", s.vertices[v])
	}
	// Nothing is left nil, which JSON would show as null.
	f = &file{
		format: formatName, input: map[string]string{},
		match: matchNames[p.Problem.Match], pairs: p.Problem.Pairs, maximize: p.Problem.Maximize,
		status: optimal, cost: number{c.Cost}, subject: *s,
		mate: append([]int32{}, p.Mate...), barrier: append([]int32{}, p.Barrier...), layers: []layerFile{},
	}
	maps.Copy(f.input, input)
	if p.Infeasible {
		f.status = infeasible
	}
	for _, l := range p.Layers {
		f.layers = append(f.layers, layerFile(l))
	}
	f.takeGoal(&p)
	f.version = f.leastVersion()
	return f, nil
}
