package dimer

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

	"github.com/dimer-go/dimer/internal/model/dual"
)

const (
	certificateFormat  = "dimer-certificate"
	certificateVersion = 1
)

var matchNames = [...]string{dual.Perfect: "perfect", dual.Maximum: "maximum", dual.Any: "any", dual.Exactly: "exactly"}

// certificateFile holds the members of a file; docs/certificates.md defines them.
type certificateFile struct {
	format   string
	version  int
	input    map[string]string
	match    string
	pairs    int
	maximize bool
	status   Status
	cost     Number
	subject
	mate, barrier []int32
	layers        []layerFile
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
func (f *certificateFile) members() []member {
	optimal := f.status == Optimal
	return []member{
		{"format", &f.format, true},
		{"version", &f.version, true},
		{"input", &f.input, true},
		{"match", &f.match, true},
		{"pairs", &f.pairs, f.match == matchNames[dual.Exactly]},
		{"maximize", &f.maximize, true},
		{"status", &f.status, true},
		{"cost", &f.cost, optimal},
		{"fingerprint", &f.fingerprint, true},
		{"exponent", &f.exponent, true},
		{"vertices", &f.vertices, true},
		{"barrier", &f.barrier, !optimal || f.match == matchNames[dual.Maximum]},
		{"mate", &f.mate, optimal},
		{"layers", &f.layers, optimal},
	}
}

// WriteCertificate writes c, a certificate for g, as versioned JSON that names
// the vertices and holds a fingerprint of g. It does not check c.
func WriteCertificate(ctx context.Context, w io.Writer, g *Graph, c *Certificate) error {
	f, err := newCertificateFile(ctx, g, c)
	if err != nil {
		return err
	}
	out, separator := bufio.NewWriter(w), "{"
	for _, m := range f.members() {
		if !m.present {
			continue
		}
		text, err := json.Marshal(m.value)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n  %q: ", separator, m.key)
		out.Write(text)
		separator = ","
	}
	out.WriteString("\n}\n")
	return out.Flush()
}

func newCertificateFile(ctx context.Context, g *Graph, c *Certificate) (*certificateFile, error) {
	err := checkCertificateArguments(g, c)
	if err != nil {
		return nil, err
	}
	s, p := c.subject, c.evidence()
	if s == nil {
		if s, err = newSubject(ctx, g.data()); err != nil {
			return nil, err
		}
	}
	if v := slices.IndexFunc(s.vertices, func(name string) bool { return !utf8.ValidString(name) }); v >= 0 {
		return nil, invalid("the name %q is not UTF-8, so JSON cannot hold it", s.vertices[v])
	}
	// Nothing is left nil, which JSON would show as null.
	f := &certificateFile{
		format: certificateFormat, version: certificateVersion, input: map[string]string{},
		match: matchNames[p.Problem.Match], pairs: p.Problem.Pairs, maximize: p.Problem.Maximize,
		status: Optimal, cost: c.cost, subject: *s,
		mate: append([]int32{}, p.Mate...), barrier: append([]int32{}, p.Barrier...), layers: []layerFile{},
	}
	maps.Copy(f.input, c.Input)
	if p.Infeasible {
		f.status = Infeasible
	}
	for _, l := range p.Layers {
		f.layers = append(f.layers, layerFile(l))
	}
	return f, nil
}

// ReadCertificate reads what [WriteCertificate] wrote, in this release or an
// earlier one. It checks only the form of the file, and if that is wrong its error
// matches [ErrInvalid]. [Verify] checks the claim.
func ReadCertificate(ctx context.Context, r io.Reader) (*Certificate, error) {
	raw, err := readMembers(ctx, r)
	if err != nil {
		return nil, err
	}
	f := new(certificateFile)
	for i := range f.members() {
		m := f.members()[i] // afresh, since earlier members decide which later ones belong
		if !m.present {
			continue
		}
		if err := errors.Join(f.decode(m, raw[m.key]), ctx.Err()); err != nil {
			return nil, err
		}
		delete(raw, m.key)
	}
	if len(raw) > 0 {
		return nil, invalid("%q does not belong in this certificate", slices.Min(slices.Collect(maps.Keys(raw))))
	}
	c := &Certificate{Input: f.input, cost: f.cost, subject: &f.subject, proof: dual.Proof{
		Problem:    dual.Problem{Match: dual.Match(slices.Index(matchNames[:], f.match)), Pairs: f.pairs, Maximize: f.maximize},
		Infeasible: f.status == Infeasible, Mate: f.mate, Barrier: f.barrier,
	}}
	for _, l := range f.layers {
		c.proof.Layers = append(c.proof.Layers, dual.Layer(l))
	}
	return c, nil
}

// decode reads one member, and checks those that take only some values.
func (f *certificateFile) decode(m member, text json.RawMessage) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	switch err := decoder.Decode(m.value); {
	case f.format != certificateFormat:
		return invalid("this is no certificate: its \"format\" is not %q", certificateFormat)
	case text == nil || string(text) == "null":
		return invalid("the certificate lacks %q", m.key)
	case err != nil:
		return invalid("the certificate's %q is malformed: %v", m.key, err)
	case m.key == "version" && f.version > certificateVersion:
		return invalid("the certificate has version %d, and this release reads up to version %d: use a later release of dimer", f.version, certificateVersion)
	case m.key == "version" && f.version < 1,
		m.key == "match" && !slices.Contains(matchNames[:], f.match),
		m.key == "status" && f.status != Optimal && f.status != Infeasible:
		return invalid("the certificate's %q cannot be %.40s", m.key, text)
	}
	return nil
}

// readMembers splits a JSON object. It refuses a repeated key, which a person
// and a program might read differently.
func readMembers(ctx context.Context, r io.Reader) (map[string]json.RawMessage, error) {
	source := &certificateSource{ctx: ctx, r: r}
	in := bufio.NewReader(source)
	if mark, _ := in.Peek(3); string(mark) == "\ufeff" {
		_, _ = in.Discard(3) // cannot fail after Peek
	}
	decoder := json.NewDecoder(in)
	malformed := func(cause error) error {
		if source.err != nil {
			return source.err
		}
		if errors.Is(cause, io.EOF) || errors.Is(cause, io.ErrUnexpectedEOF) {
			cause = errors.New("it is cut short")
		}
		return invalid("this is no certificate: after byte %d: %v", decoder.InputOffset(), cause)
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

// certificateSource stops with its context, and keeps a failure to read apart
// from a fault in what was read.
type certificateSource struct {
	ctx context.Context
	r   io.Reader
	err error
}

func (s *certificateSource) Read(p []byte) (int, error) {
	if s.err = s.ctx.Err(); s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	if !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}
