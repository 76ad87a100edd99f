package text

import (
	"bytes"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"sync"
)

// MaxWords bounds the words that are cut from a line at once, since each takes 24
// bytes of memory and perhaps 2 of the file.
const MaxWords = 1 << 20

// Fields appends to dst the words of line, which blanks separate. After MaxWords, the
// rest of the line is one more; [AllWords] goes on from there.
func Fields(dst [][]byte, line []byte) [][]byte {
	start := -1
	for i := 0; i < len(line); i++ {
		c := line[i]
		if c > ' ' && c < 0xc2 {
			if start < 0 {
				start = i
			}
			continue
		}
		width := BlankAt(line[i:])
		switch {
		case width == 0 && start < 0:
			start = i
		case width > 0 && start >= 0:
			dst, start = append(Room(dst), line[start:i]), -1
			if len(dst) == MaxWords {
				return appendRest(dst, line[i:])
			}
		}
		i += max(width-1, 0)
	}
	if start >= 0 {
		dst = append(dst, line[start:])
	}
	return dst
}

func appendRest(dst [][]byte, rest []byte) [][]byte {
	for len(rest) > 0 && BlankAt(rest) > 0 {
		rest = rest[BlankAt(rest):]
	}
	if len(rest) == 0 {
		return dst
	}
	return append(dst, rest)
}

// Room makes room for one more item of a list that may reach MaxWords. A long list gets
// all that room at once, where growing by steps would leave five times as much garbage.
func Room[Item any](list []Item) []Item {
	if n := len(list); n == cap(list) && MaxWords/16 <= n && n <= MaxWords {
		return slices.Grow(list, MaxWords+2-n)
	}
	return list
}

// AllWords yields the words that [Fields] gave, and those that it left uncut. It may
// overwrite the former.
func AllWords(words [][]byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for {
			for _, word := range words[:min(len(words), MaxWords)] {
				if !yield(word) {
					return
				}
			}
			if len(words) <= MaxWords {
				return
			}
			words = Fields(words[:0], words[MaxWords])
		}
	}
}

// wideBlanks are the no-break spaces, the zero-width space and the byte-order
// mark, which pasting and joining files leave behind.
const wideBlanks = "\u00a0\u202f\u200b\ufeff"

// BlankAt returns the length of the blank that s starts with, or 0.
func BlankAt(s []byte) int {
	if s[0] <= ' ' {
		return 1
	}
	for _, blank := range [...]string{"\u00a0", "\u202f", "\u200b", "\ufeff"} {
		if len(s) >= len(blank) && string(s[:len(blank)]) == blank {
			return len(blank)
		}
	}
	return 0
}

// Trim removes the blanks around s.
func Trim(s []byte) []byte {
	if n := len(s); n == 0 || s[0]-'!' < 94 && s[n-1]-'!' < 94 {
		return s
	}
	return bytes.Trim(s, " \t\r\n\f\v"+wideBlanks)
}

// Whole returns the value of up to 18 digits, and whether s is that.
func Whole[Text string | []byte](s Text) (int64, bool) {
	var n int64
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return 0, false
		}
		n = n*10 + int64(s[i]-'0')
	}
	return n, 0 < len(s) && len(s) <= 18
}

// Is reports whether a word is the keyword, in any case.
func Is(word []byte, keyword string) bool { return bytes.EqualFold(word, []byte(keyword)) }

// IsRemark reports whether the words are those of a blank line or a comment.
func IsRemark(words [][]byte) bool {
	return len(words) == 0 || words[0][0] == '#' || words[0][0] == '%'
}

// Float reads a finite decimal, and none of Go's other spellings.
func Float(word []byte) (float64, bool) {
	x, err := strconv.ParseFloat(string(word), 64)
	other := slices.ContainsFunc(word, func(c byte) bool { return c > '9' && c|0x20 != 'e' })
	return x, err == nil && !other
}

// Pattern returns a function that compiles expr when first called, so that a
// program which reads no table does not pay for it at its start.
func Pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}
