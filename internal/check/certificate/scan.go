package certificate

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
)

const (
	// longestWord is over twice the length of any total in full.
	longestWord = 1 << 12
	// textOverhead is about the memory that a string takes beyond its bytes.
	textOverhead = 32
	// deepest is far beyond the depth of any certificate, and keeps the stack small.
	deepest = 100
)

var errCutShort = errors.New("it is cut short")

// A scanner takes JSON apart as it streams by. Package json would hold a whole value
// before any limit could apply, and lets nulls, repeats and wrong letter case through.
//
// After the first error its methods do nothing, and return zeros.
type scanner struct {
	in     *bufio.Reader
	source source
	offset int64
	err    error
	// room is how many more bytes its strings may take.
	room  int64
	token []byte
}

func newScanner(ctx context.Context, r io.Reader) *scanner {
	s := &scanner{source: source{ctx: ctx, r: r}}
	s.in = bufio.NewReaderSize(&s.source, 1<<16)
	if mark, _ := s.in.Peek(3); string(mark) == "\ufeff" {
		_, _ = s.in.Discard(3) // cannot fail after Peek
	}
	return s
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *scanner) failf(format string, args ...any) { s.fail(fmt.Errorf(format, args...)) }

func (s *scanner) next() byte {
	if s.err != nil {
		return 0
	}
	c, err := s.in.ReadByte()
	if err != nil {
		s.err = errCutShort
		return 0
	}
	s.offset++
	return c
}

// back puts back the byte that next returned.
func (s *scanner) back() {
	if s.err == nil {
		s.offset--
		s.err = s.in.UnreadByte()
	}
}

// peek passes over white space, and returns the byte that follows.
func (s *scanner) peek() byte {
	c := s.next()
	for c == ' ' || c == '\n' || c == '\r' || c == '\t' {
		c = s.next()
	}
	s.back()
	return c
}

// take reads c if it comes next.
func (s *scanner) take(c byte) bool { return s.peek() == c && s.next() == c }

func (s *scanner) expect(c byte) {
	if !s.take(c) {
		s.failf("%q should come next", c)
	}
}

// sequence calls item for each item between two brackets.
func (s *scanner) sequence(opening, closing byte, item func()) {
	s.expect(opening)
	if s.take(closing) {
		return
	}
	for more := s.err == nil; more; more = s.take(',') {
		item()
	}
	s.expect(closing)
}

// object calls value for each key. It refuses a repeated one, which a person and a
// program might read differently.
func (s *scanner) object(value func(key string)) {
	seen := map[string]bool{}
	s.sequence('{', '}', func() {
		key := s.text()
		if seen[key] {
			s.failf("%.40q appears twice", key)
		}
		seen[key] = true
		s.expect(':')
		if s.err == nil {
			value(key)
		}
	})
}

// quoted calls do with each byte between two quotes, and with the last quote.
func (s *scanner) quoted(do func(c byte)) {
	s.expect('"')
	for escaped, ended := false, false; !ended && s.err == nil; {
		c := s.next()
		do(c)
		escaped, ended = c == '\\' && !escaped, c == '"' && !escaped
	}
}

func (s *scanner) text() (text string) {
	s.token, s.room = append(s.token[:0], '"'), s.room-textOverhead
	plain := true
	s.quoted(func(c byte) {
		s.token, s.room = append(s.token, c), s.room-1
		plain = plain && ' ' <= c && c <= '~' && c != '\\'
		if s.room < 0 {
			s.failf("it holds too much text")
		}
	})
	switch {
	case s.err != nil:
	case plain:
		text = string(s.token[1 : len(s.token)-1])
	default:
		var decoded string
		s.fail(json.Unmarshal(s.token, &decoded))
		text = decoded
	}
	return text
}

// word returns a number or a literal, unchecked. It lasts until the next call.
func (s *scanner) word() []byte {
	s.peek()
	s.token = s.token[:0]
	for c := s.next(); '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || c == '-' || c == '+' || c == '.' || c == 'E'; c = s.next() {
		s.token = append(s.token, c)
		if len(s.token) > longestWord {
			s.failf("a number is too long")
		}
	}
	s.back()
	return s.token
}

// literal is word for one that is valid JSON.
func (s *scanner) literal() []byte {
	word := s.word()
	if !json.Valid(word) {
		s.failf("a number should come next")
	}
	return word
}

func (s *scanner) integer(bits int) int64 {
	word := s.word()
	x, err := strconv.ParseInt(string(word), 10, bits)
	// JSON has no plus sign and no leading zeros.
	if err != nil || word[0] == '+' || word[0] == '0' && len(word) > 1 || word[0] == '-' && word[1] == '0' && len(word) > 2 {
		s.failf("%.40q is no integer of %d bits", word, bits)
	}
	return x
}

// skip passes over a value, and keeps nothing of it.
func (s *scanner) skip(depth int) {
	switch c := s.peek(); {
	case depth > deepest:
		s.failf("it is nested too deeply")
	case c == '"':
		s.quoted(func(byte) {})
	case c == '[':
		s.sequence('[', ']', func() { s.skip(depth + 1) })
	case c == '{':
		s.sequence('{', '}', func() {
			s.quoted(func(byte) {})
			s.expect(':')
			s.skip(depth + 1)
		})
	default:
		s.word()
	}
}

// end checks that only white space is left.
func (s *scanner) end() {
	if s.err != nil {
		return
	}
	s.peek()
	if s.err == nil {
		s.failf("more follows the object")
	} else {
		s.err = s.source.err
	}
}

// A source stops with its context, and keeps a failure to read apart
// from a fault in what was read.
type source struct {
	ctx context.Context
	r   io.Reader
	err error
}

func (s *source) Read(p []byte) (int, error) {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	if !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}
