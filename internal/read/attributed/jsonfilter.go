package attributed

import (
	"bufio"
)

// A jsonFilter passes JSON to a decoder. It counts lines, bounds the nesting,
// and turns Python's bare Infinity and NaN, which decoders refuse, into strings.
type jsonFilter struct {
	r *bufio.Reader

	depth                 int
	quoted, escaped, bare bool
	queued                []byte
	offset                int64
	breaks                []int64 // the offsets of the line ends not yet passed
	passed                int
	last                  byte
	err                   error
}

// Line returns the line of an offset in the output. Offsets must not decrease.
func (f *jsonFilter) Line(offset int64) int {
	for len(f.breaks) > 0 && f.breaks[0] < offset {
		f.breaks, f.passed = f.breaks[1:], f.passed+1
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
	f.queued = f.queued[:copy(f.queued, f.queued[n:])]
	f.offset += int64(n)
	if n == 0 {
		return 0, f.err
	}
	return n, nil
}

func (f *jsonFilter) take(c byte) {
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
		f.depth++
		if f.depth > maxDepth {
			f.err = tooDeep(f.passed + len(f.breaks) + 1)
		}
	case c == ']' || c == '}':
		f.depth--
	case !f.bare && (c == 'I' || c == 'N' || c == '-' && f.comes('I')):
		f.queued, f.bare = append(f.queued, '"'), true
	}
	f.queued, f.last = append(f.queued, c), c
}

func (f *jsonFilter) comes(c byte) bool {
	next, err := f.r.Peek(1)
	return err == nil && next[0] == c
}
