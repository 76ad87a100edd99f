package text

import (
	"bufio"
)

// A JSONFilter passes JSON to a decoder. It counts lines, bounds the nesting,
// and turns Python's bare Infinity and NaN, which decoders refuse, into strings.
type JSONFilter struct {
	r        *bufio.Reader
	maxDepth int

	depth                 int
	quoted, escaped, bare bool
	queued                []byte
	offset                int64
	breaks                []int64 // the offsets of the line ends not yet passed
	passed                int
	last                  byte
	err                   error
}

// NewJSONFilter returns a filter on r.
func NewJSONFilter(r *bufio.Reader, maxDepth int) *JSONFilter {
	return &JSONFilter{r: r, maxDepth: maxDepth}
}

// Line returns the line of an offset in the output. Offsets must not decrease.
func (f *JSONFilter) Line(offset int64) int {
	for len(f.breaks) > 0 && f.breaks[0] < offset {
		f.breaks, f.passed = f.breaks[1:], f.passed+1
	}
	return f.passed + 1
}

func (f *JSONFilter) Read(p []byte) (int, error) {
	for len(f.queued) < len(p) && f.err == nil {
		var c byte
		if c, f.err = f.r.ReadByte(); f.err == nil {
			f.take(c)
		}
	}
	n := copy(p, f.queued)
	f.queued = f.queued[:copy(f.queued, f.queued[n:])]
	if f.offset += int64(n); n == 0 {
		return 0, f.err
	}
	return n, nil
}

func (f *JSONFilter) take(c byte) {
	if f.bare && c|0x20-'a' >= 26 {
		f.queued, f.bare = append(f.queued, '"'), false
	}
	switch {
	case f.quoted:
		f.quoted, f.escaped = f.escaped || c != '"', !f.escaped && c == '\\'
	case c == '"':
		f.quoted = true
	case c == '\r' || c == '\n' && f.last != '\r':
		f.breaks = append(f.breaks, f.offset+int64(len(f.queued)))
	case c == '[' || c == '{':
		if f.depth++; f.depth > f.maxDepth {
			f.err = Limitf(f.passed+len(f.breaks)+1, "the nesting is deeper than %d levels, which is the limit", f.maxDepth)
		}
	case c == ']' || c == '}':
		f.depth--
	case !f.bare && (c == 'I' || c == 'N' || c == '-' && f.comes('I')):
		f.queued, f.bare = append(f.queued, '"'), true
	}
	f.queued, f.last = append(f.queued, c), c
}

func (f *JSONFilter) comes(c byte) bool {
	next, err := f.r.Peek(1)
	return err == nil && next[0] == c
}
