package attributed

import (
	"bufio"
	"bytes"

	"github.com/dimer-go/dimer/internal/read/text"
)

// A jsonFilter passes JSON to a decoder. It counts lines, bounds the nesting,
// and turns Python's bare Infinity and NaN, which decoders refuse, into strings.
type jsonFilter struct {
	r *bufio.Reader

	depth                 int
	quoted, escaped, bare bool
	queued                []byte
	window                []byte // the output from the offset that was asked for last
	offset                int64  // of the window
	passed                int    // the line ends before it
	last                  byte
	err                   error
}

// Line returns the line of an offset in the output. Offsets must not decrease.
func (f *jsonFilter) Line(offset int64) int {
	if n := min(offset-f.offset, int64(len(f.window))); n > 0 {
		f.passed += bytes.Count(f.window[:n], []byte{'\n'})
		f.window, f.offset = f.window[n:], f.offset+n
	}
	return f.passed + 1
}

func (f *jsonFilter) Read(p []byte) (int, error) {
	for len(f.queued) < len(p) && f.err == nil {
		var c byte
		c, f.err = f.r.ReadByte()
		if f.err == nil {
			f.take(c)
		}
	}
	n := copy(p, f.queued)
	f.window = append(f.window, p[:n]...)
	f.queued = f.queued[:copy(f.queued, f.queued[n:])]
	if n == 0 {
		return 0, f.err
	}
	return n, nil
}

func (f *jsonFilter) take(c byte) {
	if f.bare && c|0x20-'a' >= 26 {
		f.queued, f.bare = append(f.queued, '"'), false
	}
	out := c
	switch {
	case f.quoted:
		f.quoted, f.escaped = f.escaped || c != '"', !f.escaped && c == '\\'
	case c == '"':
		f.quoted = true
	case c == '\r':
		out = '\n'
	case c == '\n' && f.last == '\r':
		out = ' '
	case c == '[' || c == '{':
		f.depth++
		if f.depth > text.MaxDepth {
			f.err = text.TooDeep(f.passed + bytes.Count(f.window, []byte{'\n'}) + bytes.Count(f.queued, []byte{'\n'}) + 1)
		}
	case c == ']' || c == '}':
		f.depth--
	case !f.bare && (c == 'I' || c == 'N' || c == '-' && f.comes('I')):
		f.queued, f.bare = append(f.queued, '"'), true
	}
	f.queued, f.last = append(f.queued, out), c
}

func (f *jsonFilter) comes(c byte) bool {
	next, err := f.r.Peek(1)
	return err == nil && next[0] == c
}
