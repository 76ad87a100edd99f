package text

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// The limits of the formats that nest. No writer comes near them, and a decoder
// pays some fifty bytes for each level or attribute that takes a file two or five.
const (
	MaxDepth      = 100
	MaxAttributes = 1 << 16 // of one element, node or edge
)

// TooDeep refuses nesting beyond MaxDepth.
func TooDeep(line int) error {
	return Limitf(line, "the nesting is deeper than %d levels, which is the limit", MaxDepth)
}

// TooManyAttributes refuses more than MaxAttributes.
func TooManyAttributes(line int) error {
	return Limitf(line, "one item has more than %d attributes, which is the limit", MaxAttributes)
}

// TooLong refuses a value beyond MaxLine.
func TooLong(line int) error {
	return Limitf(line, "a single value is longer than %d MiB, which is the limit", MaxLine>>20)
}

// A Guard stands before a decoder that holds a whole token in memory, and bounds
// the bytes that it may read for one.
type Guard struct {
	R    io.Reader
	used int
}

// Reset starts a token.
func (g *Guard) Reset() { g.used = 0 }

func (g *Guard) Read(p []byte) (int, error) {
	if g.used > MaxLine {
		return 0, TooLong(0)
	}
	n, err := g.R.Read(p)
	g.used += n
	return n, err
}

// A tagGuard bounds the attributes of an XML tag, which the decoder would collect
// before it shows any.
type tagGuard struct {
	r          io.Reader
	inTag      bool
	quote      byte
	attributes int
}

func (g *tagGuard) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	for _, c := range p[:n] {
		switch {
		case c == '<':
			g.inTag, g.quote, g.attributes = true, 0, 0
		case !g.inTag:
		case c == g.quote:
			g.quote = 0
		case g.quote != 0:
		case c == '"' || c == '\'':
			g.quote = c
		case c == '>' || c == '!':
			g.inTag = false
		case c == '=':
			g.attributes++
		}
	}
	if g.attributes > MaxAttributes {
		return 0, TooManyAttributes(0)
	}
	return n, err
}

// XML reads the tokens of a document, within the limits.
type XML struct {
	// Depth counts the open elements.
	Depth int

	decoder *xml.Decoder
	guard   Guard
}

// NewXML returns the tokens of r. Unless r is decoded already, it may declare its
// encoding.
func NewXML(r io.Reader, decoded bool) *XML {
	x := &XML{guard: Guard{R: &tagGuard{r: r}}}
	x.decoder = xml.NewDecoder(&x.guard)
	x.decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		if decoded || strings.HasPrefix(strings.ToLower(label), "utf") {
			return r, nil
		}
		enc, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return enc.NewDecoder().Reader(r), nil
	}
	return x
}

// Line returns the line on which the last token ends.
func (x *XML) Line() int {
	line, _ := x.decoder.InputPos()
	return line
}

// Each visits the tokens, each of which is valid during its visit alone.
func (x *XML) Each(visit func(xml.Token) error) error {
	for {
		x.guard.Reset()
		token, err := x.decoder.Token()
		if err != nil {
			return x.ending(err)
		}
		switch token.(type) {
		case xml.StartElement:
			x.Depth++
		case xml.EndElement:
			x.Depth--
		}
		if x.Depth > MaxDepth {
			return TooDeep(x.Line())
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

func (x *XML) ending(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		if syntax.Msg == "invalid UTF-8" {
			return Errorf(x.Line(), "the XML is not UTF-8 and declares no other encoding: name that with --encoding")
		}
		return Errorf(x.Line(), "the XML is malformed: %s", syntax.Msg)
	}
	fault, ours := errors.AsType[*Error](err)
	return &Error{Line: x.Line(), Cause: err.Error(), Limit: ours && fault.Limit}
}

// Attribute returns an attribute of an element, and whether it is there.
func Attribute(e xml.StartElement, name string) (string, bool) {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value, true
		}
	}
	return "", false
}
