package table

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A Kind is what a cell looks like.
type Kind uint8

// The kinds of cell.
const (
	Empty    Kind = iota
	Missing       // NA, NaN and the like
	Infinite      // of either sign
	Number        // in any style, fractions and complex numbers included
	Text
)

var (
	anyNumber = text.Pattern(`^\(?[-+−]?(?:\d[\d.,'’ \x{a0}\x{202f}]*|[.,]\d+)(?:[eE][-+]?\d+)?(?:[ijI]| ?[-+] ?[\d.]*(?:[eE][-+]?\d+)?(?:[ijI]|im))?\)?$`)
	// One mark between a leading group and three digits may be of either kind.
	doubtful = text.Pattern(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped  = text.Pattern(`^[-+]?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:,\d{3})+|(?:['’ \x{a0}\x{202f}]\d{3})+)$`)
)

// KindOf classifies a cell.
func KindOf(cell string) Kind {
	if kind := Absence(cell); kind != Number {
		return kind
	}
	if isPlain(cell) || anyNumber().MatchString(cell) && !isTuple(cell) || looksLikeFraction(cell) {
		return Number
	}
	return Text
}

// Absence returns Empty, Missing or Infinite if the cell is that, and otherwise
// Number.
func Absence[Cell string | []byte](cell Cell) Kind {
	if len(cell) == 0 {
		return Empty
	}
	if cell[len(cell)-1]-'0' <= 9 || len(cell) > len("+infinity") {
		return Number
	}
	for _, word := range [...]string{"inf", "+inf", "-inf", "infinity", "+infinity", "-infinity", "∞"} {
		if strings.EqualFold(string(cell), word) {
			return Infinite
		}
	}
	for _, word := range [...]string{"na", "nan", "-nan", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—"} {
		if strings.EqualFold(string(cell), word) {
			return Missing
		}
	}
	return Number
}

func isPlain(cell string) bool {
	_, err := decimal.Parse(cell)
	return !errors.Is(err, decimal.ErrSyntax)
}

// Numbers reads the numbers of one table, which share a decimal mark.
type Numbers struct {
	// Mark is '.' or ',', or 0 while no number has shown it.
	Mark byte
	// Sure reports that Mark was given or shown beyond doubt. Only then may the
	// other mark separate thousands.
	Sure bool
	// Guessed is a number that could have been read in two ways, if there was one.
	Guessed string
	// Rounded is a fraction that no decimal equals, if there was one.
	Rounded string

	told      bool
	semicolon bool // the delimiter, which goes with decimal commas
	buf       []byte
}

// Learn takes what a cell shows about the decimal mark.
func (n *Numbers) Learn(cell string) {
	if n.Sure {
		return
	}
	last := strings.LastIndexAny(cell, ".,")
	if last < 0 || KindOf(cell) != Number {
		return
	}
	switch mark := cell[last]; {
	case doubtful().MatchString(cell):
		if n.Mark == 0 && (mark == ',') == n.semicolon {
			n.Mark = mark
		}
	case grouped().MatchString(cell):
		n.Mark, n.Sure = '.'^','^mark, true
	default:
		n.Mark, n.Sure = mark, true
	}
}

// Quick reads the usual short decimal as units / 10^places, and declines the rest.
func (n *Numbers) Quick(cell []byte) (units int64, places int, ok bool) {
	digits := cell
	if len(cell) > 0 && cell[0] == '-' {
		digits = cell[1:]
	}
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			units = units*10 + int64(c-'0')
		case c == n.Mark && (c == '.' || n.Sure) && places == 0 && i+1 < len(digits):
			places = len(digits) - i - 1
		default:
			return 0, 0, false
		}
	}
	for places > 0 && units%10 == 0 {
		units, places = units/10, places-1
	}
	if len(digits) < len(cell) {
		units = -units
	}
	return units, places, 0 < len(digits) && len(digits) <= 18
}

// Parse reads a number exactly.
func (n *Numbers) Parse(cell []byte) (decimal.Decimal, error) {
	if units, places, ok := n.Quick(cell); ok {
		return decimal.New(units, -places), nil
	}
	plain, err := n.Plain(cell)
	if err != nil {
		return decimal.Decimal{}, err
	}
	return decimal.Parse(plain)
}

// Plain returns a number with a decimal point and no separators of thousands, and a
// fraction as a decimal. The result is valid until the next call. Other text comes
// back much as it is.
func (n *Numbers) Plain(cell []byte) ([]byte, error) {
	marks, odd := 0, false
	for _, c := range cell {
		switch {
		case c == n.Mark:
			marks++
		case c < '0' && c != '-' && c != '+' || c > 'z':
			odd = true
		}
	}
	switch {
	case odd || marks > 1 || marks == 1 && n.Mark == ',' && !n.Sure:
		return n.restyle(strings.Replace(string(cell), "−", "-", 1))
	case marks == 1 && n.Mark == ',':
		n.buf = append(n.buf[:0], cell...)
		n.buf[slices.Index(n.buf, ',')] = '.'
		return n.buf, nil
	}
	return cell, nil
}

var errMark = errors.New("its mark may be a decimal mark or separate thousands: say --decimal point or --decimal comma")

func (n *Numbers) restyle(cell string) ([]byte, error) {
	if looksLikeFraction(cell) {
		return n.Divide(cell), nil
	}
	if KindOf(cell) != Number {
		return []byte(cell), nil
	}
	if n.Mark == 0 {
		n.Learn(cell)
	}
	whole, decimals, marked := strings.Cut(cell, string(rune(n.Mark)))
	other := strings.ContainsAny(whole, ".,")
	switch isGrouped := grouped().MatchString(whole); {
	case other && isGrouped && !n.Sure:
		return nil, errMark
	case other && !isGrouped || strings.ContainsAny(decimals, ".,"):
		return nil, errors.New("its decimal mark is not that of the other numbers (see --decimal)")
	case isGrouped:
		whole = strings.Map(keepDigitsAndSign, whole)
	}
	if n.Guessed == "" && !n.told && doubtful().MatchString(cell) && (other || !n.Sure) {
		n.Guessed = cell
	}
	if marked {
		whole += "." + decimals
	}
	return []byte(whole), nil
}

func keepDigitsAndSign(r rune) rune {
	if r == '-' || '0' <= r && r <= '9' {
		return r
	}
	return -1
}

// AreWhole reports whether all the cells are whole numbers from 0, however written.
func AreWhole(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		x, ok := text.Float([]byte(cell))
		return !ok || x < 0 || x != float64(int64(x))
	})
}

// Entry reads a cell of a matrix, which may be absent or have an imaginary part.
func (n *Numbers) Entry(cell []byte) (kind Kind, value decimal.Decimal, im float64, err error) {
	kind = Absence(cell)
	if kind != Number {
		return kind, value, 0, nil
	}
	value, err = n.Parse(cell)
	if err == nil {
		return kind, value, 0, nil
	}
	// NumPy writes (1+2j), MATLAB and R 1+2i, and Julia 1 + 2im.
	spelling := strings.NewReplacer(" +", "+", "+ ", "+", " -", "-", "- ", "-", "im", "i", "j", "i", "I", "i")
	written := spelling.Replace(spelling.Replace(string(cell)))
	if z, fault := strconv.ParseComplex(written, 128); fault == nil && strings.HasSuffix(strings.TrimSuffix(written, ")"), "i") {
		return splitComplex(z)
	}
	return kind, value, 0, err
}

func splitComplex(z complex128) (Kind, decimal.Decimal, float64, error) {
	kind, value := FromFloat(real(z), 64)
	if imagKind, _ := FromFloat(imag(z), 64); kind != Number || imagKind != Number {
		return kind, value, 0, decimal.ErrSyntax
	}
	return kind, value, imag(z), nil
}

// FromFloat is the shortest decimal that reads back as a float of the given size.
func FromFloat(x float64, bits int) (Kind, decimal.Decimal) {
	var buf [32]byte
	switch value, err := decimal.Parse(strconv.AppendFloat(buf[:0], x, 'e', -1, bits)); {
	case err == nil:
		return Number, value
	case math.IsNaN(x):
		return Missing, value
	default:
		return Infinite, value
	}
}
