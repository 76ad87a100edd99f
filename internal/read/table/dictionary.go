package table

import (
	"bytes"
	"errors"
	"strings"

	"github.com/dimer-go/dimer/internal/read/text"
)

// NetworkX writes names and attributes as Python prints them. That may be any
// literal, and also np.float64(3.0) or array([1, 2]), so only brackets and strings
// are followed here, and a value is looked into only if it may be a number.

// topLevel returns the index of the first byte of s that is one of one or two stops and
// lies outside brackets and strings. Without one it returns len(s), or -1 if s leaves a
// bracket or string open, closes one too many or nests too deep.
func topLevel(s []byte, stops string) int {
	depth, quote := 0, byte(0)
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case 'a' <= c && c <= 'z' || '0' <= c && c <= '9':
			continue
		case depth == 0 && (c == stops[0] || c == stops[len(stops)-1]):
			return i
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		}
		if depth < 0 || depth > text.MaxDepth {
			return -1
		}
	}
	if depth > 0 || quote != 0 {
		return -1
	}
	return len(s)
}

// startsLiteral reports whether s starts like a tuple, a dictionary or a frozen set.
func startsLiteral(s []byte) bool {
	return s[0] == '(' || s[0] == '{' || bytes.HasPrefix(s, []byte("frozenset("))
}

// literalLength returns the length of the cell that s starts with, if that is a tuple,
// a dictionary or a frozen set, and otherwise 0. Python puts a blank after a comma or
// colon, which tells these from two cells such as "(a" and "b)".
func literalLength(s []byte, sep byte) int {
	stops := string([]byte{sep})
	if sep == ' ' {
		stops = " \t"
	}
	end := topLevel(s, stops)
	if end < 0 {
		return 0
	}
	switch cell := text.Trim(s[:end]); cell[len(cell)-1] {
	case '}':
		if bytes.IndexByte(cell, ':') > 0 {
			return end
		}
	case ')':
		if isTuple(string(cell)) {
			return end
		}
	}
	return 0
}

func isTuple(cell string) bool {
	return strings.HasSuffix(cell, ",)") || strings.HasSuffix(cell, ")") && strings.Contains(cell, ", ")
}

// IsDictionary reports whether a cell is like the {'weight': 3} that ends an edge
// of NetworkX.
func IsDictionary(cell string) bool {
	return len(cell) > 1 && cell[0] == '{' && Entries([]byte(cell), func(_, _ []byte) {}) == nil
}

var errDictionary = errors.New("not a dictionary such as {'weight': 3}")

// Entries visits the keys of a dictionary, without their quotation marks, and its
// values as they are written.
func Entries(cell []byte, visit func(key, value []byte)) error {
	if len(cell) < 2 || cell[0] != '{' || cell[len(cell)-1] != '}' {
		return errDictionary
	}
	for rest := text.Trim(cell[1 : len(cell)-1]); len(rest) > 0; {
		end := topLevel(rest, ",")
		if end < 0 {
			return errDictionary
		}
		colon := topLevel(rest[:end], ":")
		if colon <= 0 || colon == end {
			return errDictionary
		}
		key := text.Trim(rest[:colon])
		if _, inner, ok := cutCall(key); ok { // np.str_('weight')
			key = inner
		}
		visit(unquote(key), text.Trim(rest[colon+1:end]))
		rest = text.Trim(rest[min(end+1, len(rest)):])
	}
	return nil
}

// unquote also drops the u that Python 2 puts before a string.
func unquote(s []byte) []byte {
	inner := bytes.TrimPrefix(s, []byte("u"))
	if n := len(inner); n > 1 && (inner[0] == '\'' || inner[0] == '"') && inner[n-1] == inner[0] {
		return inner[1 : n-1]
	}
	return s
}

// cutCall splits "function(arguments)".
func cutCall(s []byte) (function, arguments []byte, ok bool) {
	if len(s) == 0 || s[len(s)-1] != ')' {
		return nil, nil, false
	}
	open := bytes.IndexByte(s, '(')
	if open <= 0 || s[0] == '\'' || s[0] == '"' {
		return nil, nil, false
	}
	return s[:open], text.Trim(s[open+1 : len(s)-1]), true
}

var numberType = text.Pattern(`(?i)^((np|numpy)\.)?(u?int\d*|u?longlong|float\d*|longdouble|decimal|array|tensor)$`)

// PythonNumber returns a value without what Python prints around a number, as in
// np.float64(1.5), Decimal('1.5') and '1.5'. Fraction(1, 3) gives 1/3, and only then is
// fraction true. Any other value comes back much as it is.
func PythonNumber(value []byte) (number []byte, fraction bool) {
	function, arguments, ok := cutCall(value)
	switch {
	case string(value) == "1e999": // infinity has no other literal
		return []byte("inf"), false
	case !ok:
		return unquote(value), false
	case string(function) == "Fraction":
		over, under, _ := bytes.Cut(arguments, []byte(","))
		return bytes.Join([][]byte{text.Trim(over), text.Trim(under)}, []byte("/")), true
	case numberType().Match(function):
		arguments, _, _ = bytes.Cut(arguments, []byte(", dtype="))
		return unquote(arguments), false
	}
	return value, false
}
