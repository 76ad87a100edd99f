package text

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	// MaxLine bounds the length of a line, in bytes.
	MaxLine = 16 << 20

	blockSize = 64 << 10
	headLines = 12
)

// Lines reads text by the line or by the block of lines. What it returns is
// valid UTF-8, and in a block every line ends in a line feed.
type Lines struct {
	// Number counts the lines consumed. Whoever takes blocks keeps it up.
	Number int
	// Legacy reports that some line was not UTF-8 and was read as Windows-1252.
	Legacy bool

	r      io.Reader
	buf    []byte // backs unread
	unread []byte // whole lines
	carry  []byte // the start of the line after them
	err    error
}

// NewLines returns the lines of r.
func NewLines(r io.Reader) *Lines { return &Lines{r: r} }

// LinesOf returns n lines that are made as they are read: line i is what appendLine
// appends, without its end.
func LinesOf(n int, appendLine func(dst []byte, i int) ([]byte, error)) *Lines {
	return NewLines(&lineMaker{n: n, appendLine: appendLine})
}

type lineMaker struct {
	next, n      int
	appendLine   func(dst []byte, i int) ([]byte, error)
	line, unread []byte
}

func (m *lineMaker) Read(p []byte) (int, error) {
	if len(m.unread) == 0 {
		if m.next == m.n {
			return 0, io.EOF
		}
		line, err := m.appendLine(m.line[:0], m.next)
		if err != nil {
			return 0, err
		}
		line = append(line, '\n')
		m.line, m.unread = line, line
		m.next++
	}
	n := copy(p, m.unread)
	m.unread = m.unread[n:]
	return n, nil
}

// Head returns the first lines without consuming them, and whether they are the
// whole text. It must precede Next and Block.
func (l *Lines) Head() (head []byte, whole bool) {
	if l.unread == nil {
		l.unread = l.read(nil)
	}
	for l.err == nil && len(l.unread) < MaxLine/2 && bytes.Count(l.unread, []byte{'\n'}) < headLines {
		l.unread = append(l.unread, l.read(nil)...)
	}
	return l.unread, errors.Is(l.err, io.EOF)
}

// Next returns the next line without its end. It is valid until the next call.
func (l *Lines) Next() (line []byte, ok bool) {
	if len(l.unread) == 0 {
		l.buf = l.read(l.buf)
		l.unread = l.buf
		if len(l.unread) == 0 {
			return nil, false
		}
	}
	l.Number++
	line, l.unread = CutLine(l.unread)
	return line, true
}

// Block returns the next lines, reusing buf. It returns none at the end.
func (l *Lines) Block(buf []byte) []byte {
	if len(l.unread) == 0 {
		return l.read(buf)
	}
	buf, l.unread = append(buf[:0], l.unread...), nil
	return buf
}

// Err returns what ended the lines, or nil if the text did.
func (l *Lines) Err() error {
	switch {
	case errors.Is(l.err, io.EOF):
		return nil
	case errors.Is(l.err, errLongLine):
		return Limitf(l.Number+1, "the line is longer than %d MiB, which is the limit", MaxLine>>20)
	}
	return l.err
}

var errLongLine = errors.New("line too long")

// CutLine splits the first line off a block.
func CutLine(block []byte) (line, rest []byte) {
	end := bytes.IndexByte(block, '\n')
	if end > 0 && block[end-1] == '\r' {
		return block[:end-1], block[end+1:]
	}
	return block[:end], block[end+1:]
}

func (l *Lines) read(buf []byte) []byte {
	buf, l.carry = append(buf[:0], l.carry...), l.carry[:0]
	for l.err == nil {
		old := len(buf)
		buf = l.fill(buf, min(max(blockSize, old), MaxLine+2-old))
		if bytes.IndexByte(buf[old:], 0) >= 0 {
			l.err = Errorf(0, "the file holds NUL bytes: it is not text, nor any binary format that is read")
			return nil
		}
		if errors.Is(l.err, io.EOF) {
			break
		}
		if end := lastLineEnd(buf); end > 0 {
			if l.err == nil {
				l.carry = append(l.carry, buf[end:]...)
			}
			return l.clean(buf[:end])
		}
		if len(buf) > MaxLine {
			l.err = errLongLine
		}
	}
	buf = bytes.TrimRight(buf, "\x1a") // the end-of-file mark of DOS
	if len(buf) == 0 || !errors.Is(l.err, io.EOF) {
		return nil
	}
	if buf[len(buf)-1] != '\n' {
		buf = append(buf, '\n')
	}
	return l.clean(buf)
}

// fill appends n bytes, or fewer if the text ends. A small file gets a small
// buffer.
func (l *Lines) fill(buf []byte, n int) []byte {
	for end := len(buf) + n; len(buf) < end && l.err == nil; {
		if len(buf) < peekSize {
			buf = slices.Grow(buf, peekSize)
		} else {
			buf = slices.Grow(buf, end-len(buf))
		}
		n, l.err = l.r.Read(buf[len(buf):min(end, cap(buf))])
		buf = buf[:len(buf)+n]
	}
	return buf
}

// lastLineEnd returns the length of the whole lines in buf. A carriage return
// in the last place may yet be followed by a line feed.
func lastLineEnd(buf []byte) int {
	for i := len(buf) - 1; i >= 0; i-- {
		if buf[i] == '\n' || buf[i] == '\r' && i < len(buf)-1 {
			return i + 1
		}
	}
	return 0
}

// clean turns lone carriage returns into line feeds, and lines that are not
// UTF-8 into UTF-8.
func (l *Lines) clean(block []byte) []byte {
	for rest := block; ; {
		i := bytes.IndexByte(rest, '\r')
		if i < 0 {
			break
		}
		if i+1 == len(rest) || rest[i+1] != '\n' {
			rest[i] = '\n'
		}
		rest = rest[i+1:]
	}
	if utf8.Valid(block) {
		return block
	}
	l.Legacy = true
	return AppendUTF8(make([]byte, 0, len(block)+len(block)/8), block)
}

// AppendUTF8 appends s to dst, decoding as Windows-1252 each byte that is no part
// of a UTF-8 sequence. A name thus reads the same whatever stands around it.
func AppendUTF8(dst, s []byte) []byte {
	for len(s) > 0 {
		r, size := utf8.DecodeRune(s)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(s[0])
		}
		dst, s = utf8.AppendRune(dst, r), s[size:]
	}
	return dst
}
