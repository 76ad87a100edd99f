// Package wire is the protocol between the Python package and the worker that it
// starts. Both ends ship together, so it is private and has no version; the other end
// is python/dimer/_worker.py.
//
// A message is a code and a list of parts. It starts with the code, the number of parts
// and the length of each, as 64-bit integers, and then come the parts. Numbers are in
// the machine's own byte order, so an array crosses as it lies in memory.
package wire

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"unsafe"
)

const (
	word = 8
	// These bounds make a stream that is not ours an error, and not an allocation:
	// the bytes of any text give a length beyond them.
	maxParts  = 1 << 20
	maxLength = 1 << 40
	// keptWords is the most memory, 64 MiB, that a Conn holds while it waits. Fresh
	// pages cost about as much as the copy that fills them.
	keptWords = 8 << 20
	// bufferSize lets a small message take one system call.
	bufferSize = 16 << 10
)

// A Message is a request, whose code says what to do, or a reply, whose code is an
// exit status.
type Message struct {
	Code  int64
	Parts [][]byte
}

// A Conn is one end of a pair of pipes.
type Conn struct {
	r      *bufio.Reader
	w      *bufio.Writer
	header []int64
	body   []int64 // of words, so that each part is aligned for any number
}

// NewConn returns a Conn that receives from r and sends to w.
func NewConn(r io.Reader, w io.Writer) *Conn {
	return &Conn{r: bufio.NewReaderSize(r, bufferSize), w: bufio.NewWriterSize(w, bufferSize)}
}

// Receive returns the next message, which is valid until the next call. The error is
// [io.EOF] once the other end has closed.
func (c *Conn) Receive() (Message, error) {
	if cap(c.body) > keptWords {
		c.body = nil
	}
	if err := c.readHeader(2); err != nil {
		return Message{}, err
	}
	m, count := Message{Code: c.header[0]}, c.header[1]
	if count < 0 || count > maxParts {
		return m, fmt.Errorf("a message claims %d parts", count)
	}
	if err := c.readHeader(int(count)); err != nil {
		return m, err
	}
	words := 0
	for _, length := range c.header {
		if length < 0 || length > maxLength {
			return m, fmt.Errorf("a message claims a part of %d bytes", length)
		}
		words += wordsFor(length)
	}
	if words > cap(c.body) {
		c.body = make([]int64, words)
	}
	rest := c.body[:words]
	m.Parts = make([][]byte, count)
	for i, length := range c.header {
		m.Parts[i] = Bytes(rest)[:length:length]
		rest = rest[wordsFor(length):]
		if _, err := io.ReadFull(c.r, m.Parts[i]); err != nil {
			return m, err
		}
	}
	return m, nil
}

func wordsFor(bytes int64) int { return int((bytes + word - 1) / word) }

func (c *Conn) readHeader(words int) error {
	c.header = slices.Grow(c.header[:0], words)[:words]
	_, err := io.ReadFull(c.r, Bytes(c.header))
	return err
}

// Send sends a message.
func (c *Conn) Send(m Message) error {
	c.header = append(c.header[:0], m.Code, int64(len(m.Parts)))
	for _, part := range m.Parts {
		c.header = append(c.header, int64(len(part)))
	}
	c.w.Write(Bytes(c.header)) // Flush returns the first error.
	for _, part := range m.Parts {
		c.w.Write(part)
	}
	return c.w.Flush()
}

// A Number is what an array in a message may hold.
type Number interface {
	int32 | int64 | float64 | complex128 | [2]float64
}

// Array returns a received part as numbers, without a copy.
func Array[T Number](part []byte) []T {
	var x T
	if len(part) < int(unsafe.Sizeof(x)) {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&part[0])), len(part)/int(unsafe.Sizeof(x)))
}

// Bytes returns numbers as a part, without a copy.
func Bytes[T Number](array []T) []byte {
	var x T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*int(unsafe.Sizeof(x)))
}
