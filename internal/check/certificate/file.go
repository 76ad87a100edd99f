// Package certificate keeps a proof in a file, and finds its vertices again in a
// graph. docs/certificates.md defines the format.
package certificate

import (
	"bufio"
	"bytes"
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
	formatName    = "dimer-certificate"
	formatVersion = 1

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
}

// A number is a decimal that JSON holds with all its digits.
type number struct{ decimal.Decimal }

func (x number) MarshalJSON() ([]byte, error) { return []byte(x.String()), nil }

func (x *number) UnmarshalJSON(text []byte) (err error) {
	x.Decimal, err = decimal.Parse(string(text))
	return err
}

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

// members lists the keys in order. Which are present depends on earlier ones.
func (f *file) members() []member {
	solved := f.status == optimal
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
		{"barrier", &f.barrier, !solved || f.match == matchNames[dual.Maximum]},
		{"mate", &f.mate, solved},
		{"layers", &f.layers, solved},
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
		format: formatName, version: formatVersion, input: map[string]string{},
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
	return f, nil
}

// Read reads what Write wrote, in this release or an earlier one. It checks only the
// form of the file.
func Read(ctx context.Context, r io.Reader) (c Certificate, input map[string]string, err error) {
	raw, err := readMembers(ctx, r)
	if err != nil {
		return c, nil, err
	}
	f := new(file)
	for i := range f.members() {
		m := f.members()[i] // afresh, since earlier members decide which later ones belong
		if !m.present {
			continue
		}
		if err := errors.Join(f.decode(m, raw[m.key]), ctx.Err()); err != nil {
			return c, nil, err
		}
		delete(raw, m.key)
	}
	if len(raw) > 0 {
		return c, nil, fault.Invalid("%q does not belong in this certificate", slices.Min(slices.Collect(maps.Keys(raw))))
	}
	c = Certificate{Cost: f.cost.Decimal, subject: &f.subject, Proof: dual.Proof{
		Problem:    dual.Problem{Match: dual.Match(slices.Index(matchNames[:], f.match)), Pairs: f.pairs, Maximize: f.maximize},
		Infeasible: f.status == infeasible, Mate: f.mate, Barrier: f.barrier,
	}}
	for _, l := range f.layers {
		c.Proof.Layers = append(c.Proof.Layers, dual.Layer(l))
	}
	return c, f.input, nil
}

// decode reads one member, and checks those that take only some values.
func (f *file) decode(m member, text json.RawMessage) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	switch err := decoder.Decode(m.value); {
	case f.format != formatName:
		return fault.Invalid("this is no certificate: its \"format\" is not %q", formatName)
	case text == nil || string(text) == "null":
		return fault.Invalid("the certificate lacks %q", m.key)
	case err != nil:
		return fault.Invalid("the certificate's %q is malformed: %v", m.key, err)
	case m.key == "version" && f.version > formatVersion:
		return fault.Invalid("the certificate has version %d, and this release reads up to version %d: use a later release of dimer", f.version, formatVersion)
	case m.key == "version" && f.version < 1,
		m.key == "match" && !slices.Contains(matchNames[:], f.match),
		m.key == "status" && f.status != optimal && f.status != infeasible:
		return fault.Invalid("the certificate's %q cannot be %.40s", m.key, text)
	}
	return nil
}

// readMembers splits a JSON object. It refuses a repeated key, which a person
// and a program might read differently.
func readMembers(ctx context.Context, r io.Reader) (map[string]json.RawMessage, error) {
	src := &source{ctx: ctx, r: r}
	in := bufio.NewReader(src)
	if mark, _ := in.Peek(3); string(mark) == "\ufeff" {
		_, _ = in.Discard(3) // cannot fail after Peek
	}
	decoder := json.NewDecoder(in)
	malformed := func(cause error) error {
		if src.err != nil {
			return src.err
		}
		if errors.Is(cause, io.EOF) || errors.Is(cause, io.ErrUnexpectedEOF) {
			cause = errors.New("it is cut short")
		}
		return fault.Invalid("this is no certificate: after byte %d: %v", decoder.InputOffset(), cause)
	}
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return nil, malformed(errors.New("a JSON object should begin"))
	}
	raw := map[string]json.RawMessage{}
	for {
		token, err := decoder.Token()
		if err != nil {
			return nil, malformed(err)
		}
		key, ok := token.(string)
		if !ok {
			break // the closing brace
		}
		if raw[key] != nil {
			return nil, malformed(fmt.Errorf("%q appears twice", key))
		}
		var text json.RawMessage
		if err := decoder.Decode(&text); err != nil {
			return nil, malformed(err)
		}
		raw[key] = text
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, malformed(errors.New("more follows the object"))
	}
	return raw, nil
}

// A source stops with its context, and keeps a failure to read apart
// from a fault in what was read.
type source struct {
	ctx context.Context
	r   io.Reader
	err error
}

func (s *source) Read(p []byte) (int, error) {
	s.err = s.ctx.Err()
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	if !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}
