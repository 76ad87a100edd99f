package numpy

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A NumPy file is this magic, a version, the length of a header, the header as a
// Python dictionary, and the raw entries. It is decoded here because the Go
// library for it allocates whatever a header claims, and panics on a damaged one.
const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 16
)

// An array is a NumPy file whose header has been read.
type array struct {
	r         *bufio.Reader
	class     byte // b, i, u, f or c for numbers; S or U for a short string
	bigEndian bool
	byColumns bool
	shape     []int
	entry     []byte // the last one read
	done      int64  // entries
}

var entryType = text.Pattern(`^['"]([<>|=]?)(b1|[iu][1248]|f[248]|c8|c16|[SU]\d)['"]$`)

// openArray reads a header. The size of the file is 0 if unknown.
func openArray(r *bufio.Reader, size int64) (*array, error) {
	header, length, ok := readHeader(r)
	a := &array{r: r}
	var descr, shape string
	err := table.Entries(text.Trim(header), func(key, value []byte) {
		switch string(key) {
		case "descr":
			descr = string(value)
		case "shape":
			shape = string(value)
		case "fortran_order":
			a.byColumns = string(value) == "True"
		}
	})
	if !ok || err != nil || shape == "" {
		return nil, text.Errorf(0, "the header of the NumPy array is damaged")
	}
	kind := entryType().FindStringSubmatch(descr)
	if kind == nil {
		return nil, errEntryType()
	}
	width, _ := text.Whole(kind[2][1:])
	a.class, a.bigEndian = kind[2][0], kind[1] == ">"
	if a.class == 'U' {
		width *= 4
	}
	a.entry = make([]byte, width)
	for word := range strings.FieldsFuncSeq(shape, func(r rune) bool { return strings.ContainsRune("(), L", r) }) {
		n, err := build.ParseCount([]byte(word), "rows or columns", instance.MaxEdges, 0)
		if err != nil {
			return nil, err
		}
		a.shape = append(a.shape, n)
	}
	if size > 0 && width > 0 && (size-length)/width < a.count() {
		a.done = (size - length) / width
		return nil, a.endedEarly(io.ErrUnexpectedEOF)
	}
	return a, nil
}

func errEntryType() error {
	return text.Errorf(0, "the array must hold booleans, integers, floats of 16, 32 or 64 bits, or complex numbers")
}

// readHeader returns the dictionary, and the bytes up to its end.
func readHeader(r io.Reader) (header []byte, length int64, ok bool) {
	var start [12]byte
	n, err := io.ReadFull(r, start[:10])
	if err == nil && start[6] > 1 {
		_, err = io.ReadFull(r, start[10:])
		n = len(start)
	}
	size := binary.LittleEndian.Uint32(start[8:])
	if err != nil || size > maxHeader || !Detect(start[:]) {
		return nil, 0, false
	}
	header = make([]byte, size)
	_, err = io.ReadFull(r, header)
	return header, int64(n + len(header)), err == nil
}

// count returns the number of entries. It saturates far beyond every limit.
func (a *array) count() int64 {
	n := int64(1)
	for _, size := range a.shape {
		n = min(n, 1<<32) * int64(size)
	}
	return n
}

func (a *array) isNumeric() bool { return a.class != 'S' && a.class != 'U' }

// epsilon returns the gap between 1 and the next entry, for floats narrower than 64 bits.
func (a *array) epsilon() float64 {
	switch {
	case a.class == 'f' && len(a.entry) == 2:
		return 0x1p-10
	case a.class == 'f' && len(a.entry) == 4 || a.class == 'c' && len(a.entry) == 8:
		return 0x1p-23
	}
	return 0
}

func (a *array) endedEarly(cause error) error {
	if fault, ok := errors.AsType[*text.Error](cause); ok {
		return fault
	}
	return text.Errorf(0, "the array of shape %v ends after %d entries: %v", a.shape, a.done, cause)
}

func (a *array) advance() error {
	if _, err := io.ReadFull(a.r, a.entry); err != nil {
		return a.endedEarly(err)
	}
	a.done++
	return nil
}

// atEnd reports whether nothing follows the entries. Looking makes an archive or a
// compressed file compare its checksum.
func (a *array) atEnd() (bool, error) {
	_, err := a.r.Peek(1)
	if err != nil && !errors.Is(err, io.EOF) {
		return false, text.Errorf(0, "the array is damaged: %v", err)
	}
	return err != nil, nil
}

// A number is an entry of an array.
type number struct {
	kind table.Kind
	re   decimal.Decimal
	im   float64
}

func (a *array) number() (n number, err error) {
	if err := a.advance(); err != nil {
		return n, err
	}
	n.kind = table.Number
	switch a.class {
	case 'f':
		n.kind, n.re = a.float(a.entry)
	case 'c':
		half := len(a.entry) / 2
		n.kind, n.re = a.float(a.entry[:half])
		kind, im := a.float(a.entry[half:])
		n.im = im.Float64()
		if kind != table.Number {
			return n, text.Errorf(0, "an imaginary part is not finite")
		}
	case 'b':
		n.re = decimal.New(int64(min(a.entry[0], 1)), 0)
	default:
		if x := a.integer(a.entry); x < 0 && a.class == 'u' {
			n.re = decimal.FromBig(new(big.Int).SetUint64(uint64(x)), 0)
		} else {
			n.re = decimal.New(x, 0)
		}
	}
	return n, nil
}

func (a *array) integer(entry []byte) int64 {
	x, spare := int64(a.bits(entry)), 64-8*len(entry)
	if a.class == 'i' {
		return x << spare >> spare
	}
	return x
}

func (a *array) bits(entry []byte) uint64 {
	var word [8]byte
	if n := copy(word[:], entry); a.bigEndian {
		slices.Reverse(word[:n])
	}
	return binary.LittleEndian.Uint64(word[:])
}

func (a *array) float(entry []byte) (table.Kind, decimal.Decimal) {
	switch x := a.bits(entry); len(entry) {
	case 2:
		return table.FromFloat(fromHalf(uint16(x)), 64)
	case 4:
		return table.FromFloat(float64(math.Float32frombits(uint32(x))), 32)
	default:
		return table.FromFloat(math.Float64frombits(x), 64)
	}
}

// fromHalf returns what a float of 16 bits stands for: itself if it is whole, and
// otherwise the shortest decimal that rounds to it, as for wider floats.
func fromHalf(bits uint16) float64 {
	const infinity = 0x7c00
	size, sign := bits&0x7fff, 1-2*float64(bits>>15)
	switch {
	case size == infinity:
		return math.Inf(int(sign))
	case size > infinity:
		return math.NaN()
	}
	x := halfValue(size)
	if x == math.Trunc(x) {
		return sign * x
	}
	low, high := (halfValue(size-1)+x)/2, (halfValue(size+1)+x)/2
	var buf [32]byte
	for digits := 0; ; digits++ {
		short, _ := strconv.ParseFloat(string(strconv.AppendFloat(buf[:0], x, 'e', digits, 64)), 64)
		if low < short && short < high {
			return sign * short
		}
	}
}

// halfValue decodes five bits of exponent and ten of fraction.
func halfValue(bits uint16) float64 {
	exponent, fraction := int(bits>>10), float64(bits&0x3ff)
	if exponent == 0 {
		return math.Ldexp(fraction, -24)
	}
	return math.Ldexp(1024+fraction, exponent-25)
}
