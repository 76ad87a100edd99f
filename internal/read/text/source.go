package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Compressed input may expand to FreeExpansion bytes, or to MaxRatio times its
// size if that is more.
const (
	FreeExpansion = 32 << 20
	MaxRatio      = 200

	maxWindow = 128 << 20 // what the zstd command accepts by default
	peekSize  = 4096
)

// A Source is the decompressed content of a file.
type Source struct {
	*bufio.Reader
	// Size is the length of the content where that is known, and otherwise 0.
	Size int64
	// Decoded reports that Decode found or was told an encoding other than UTF-8.
	Decoded bool

	raw  *rawReader
	zstd *zstd.Decoder
}

// Open returns the content of r. Reading it fails once ctx is done, and tells
// progress, if not nil, how many bytes of r are read of how many (0 if unknown).
func Open(ctx context.Context, r io.Reader, progress func(done, total int64)) (*Source, error) {
	raw := &rawReader{ctx: ctx, r: r, size: sizeOf(r), progress: progress}
	s := &Source{Reader: bufio.NewReaderSize(raw, 8*peekSize), Size: raw.size, raw: raw}
	var packed io.Reader
	var err error
	switch start := s.Start(); {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		packed, err = gzip.NewReader(s.Reader)
	case len(start) >= 10 && string(start[:3]) == "BZh" && (string(start[4:10]) == "1AY&SY" || start[4] == 0x17):
		packed = bzip2.NewReader(s.Reader)
	case len(start) >= 4 && (string(start[:4]) == "\x28\xb5\x2f\xfd" || start[0]>>4 == 5 && string(start[1:4]) == "\x2a\x4d\x18"):
		s.zstd, err = zstd.NewReader(s.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		packed = s.zstd
	case bytes.HasPrefix(start, []byte("\xfd7zXZ")):
		return nil, Errorf(0, "xz compression is not read: decompress the file, or use gzip, bzip2 or zstd")
	default:
		return s, nil
	}
	if err != nil {
		return nil, Errorf(0, "the compressed data is damaged: %v", err)
	}
	s.Reader, s.Size = bufio.NewReaderSize(&expander{r: packed, raw: raw}, peekSize), 0
	return s, nil
}

// Close releases the decompressor. It does not close the file.
func (s *Source) Close() {
	if s.zstd != nil {
		s.zstd.Close()
	}
}

// Failure returns the error of the file or the context, if one ended the
// reading. It outranks whatever a parser made of the truncated content.
func (s *Source) Failure() error {
	if errors.Is(s.raw.err, io.EOF) {
		return nil
	}
	return s.raw.err
}

// Start returns the first unread bytes without consuming them.
func (s *Source) Start() []byte {
	start, _ := s.Peek(peekSize) // errors are sticky: the next Read returns this one
	return start
}

// Decode makes the rest of s UTF-8. A byte-order mark outranks the named
// encoding, and without either UTF-16 is told by its zero bytes.
func (s *Source) Decode(name string) error {
	enc, mark := sniff(s.Start())
	if _, err := s.Discard(mark); err != nil {
		return err
	}
	if mark == 0 && name != "" {
		var err error
		enc, err = htmlindex.Get(name)
		if err != nil {
			return Errorf(0, "unknown encoding %q: --encoding takes names such as utf-8, windows-1250 and shift_jis", name)
		}
	}
	if enc != nil {
		s.Reader, s.Size, s.Decoded = bufio.NewReaderSize(enc.NewDecoder().Reader(s.Reader), peekSize), 0, true
	}
	return nil
}

// sniff returns the encoding that start shows, nil for UTF-8, and the length of
// its byte-order mark.
func sniff(start []byte) (enc encoding.Encoding, mark int) {
	little, big := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	has := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	switch {
	case has("\xef\xbb\xbf"):
		return nil, 3
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case has("\xff\xfe"):
		return little, 2
	case has("\xfe\xff"):
		return big, 2
	}
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(start)/8 && zeros[0] <= zeros[1]/8:
		return little, 0
	case zeros[0] > len(start)/8 && zeros[1] <= zeros[0]/8:
		return big, 0
	}
	return nil, 0
}

func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Stat() (fs.FileInfo, error) }:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	case interface{ Len() int }:
		return int64(r.Len())
	}
	return 0
}

// A rawReader counts the bytes of a file and gives up when the context ends.
type rawReader struct {
	ctx        context.Context
	r          io.Reader
	done, size int64
	progress   func(done, total int64)
	spare      []byte
	idle       int // reads in a row that gave nothing
	err        error
}

func (r *rawReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	switch {
	case r.err != nil:
		return 0, r.err
	case r.size > 0 || r.ctx.Done() == nil:
		n, r.err = r.r.Read(p)
	default:
		n, r.err = r.await(p)
	}
	r.idle++
	if n > 0 {
		r.idle = 0
	} else if r.idle > 100 && r.err == nil {
		r.err = io.ErrNoProgress
	}
	r.done += int64(n)
	if r.progress != nil {
		r.progress(r.done, r.size)
	}
	return n, r.err
}

// await reads from a pipe or terminal, which may block for ever. An abandoned
// read goes on into spare, which is never used again.
func (r *rawReader) await(p []byte) (int, error) {
	if r.spare == nil {
		r.spare = make([]byte, blockSize)
	}
	var n int
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = r.r.Read(r.spare[:min(len(p), blockSize)])
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, r.spare[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}

// An expander stops a decompression bomb. While the data is beyond MaxRatio it is held
// back, since a parser might make ten times as much of it before the refusal.
type expander struct {
	r    io.Reader
	raw  *rawReader
	done int64
	held bytes.Buffer
	err  error
}

func (x *expander) Read(p []byte) (int, error) {
	if x.held.Len() > 0 {
		return x.held.Read(p)
	}
	if x.err != nil {
		return 0, x.err
	}
	n := x.expand(p)
	for x.err == nil && x.done > MaxRatio*x.raw.done && x.done <= FreeExpansion {
		x.held.Write(p[:n])
		n = x.expand(p)
	}
	if x.done > max(FreeExpansion, MaxRatio*x.raw.done) {
		x.held = bytes.Buffer{}
		x.err = Limitf(0, "the data expands beyond %d MiB and %d times its size, which is the limit: decompress it first", FreeExpansion>>20, MaxRatio)
		return 0, x.err
	}
	if x.held.Len() == 0 {
		return n, x.err
	}
	x.held.Write(p[:n])
	return x.held.Read(p)
}

func (x *expander) expand(p []byte) int {
	n, err := x.r.Read(p)
	x.done += int64(n)
	switch {
	case errors.Is(err, io.EOF):
		x.err = io.EOF
	case err != nil:
		x.err = Errorf(0, "the compressed data is damaged: %v", err)
	}
	return n
}
