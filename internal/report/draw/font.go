package draw

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// typeface has the widths of Arial and Helvetica, which SVG viewers use in its
// place. It is parsed on first use, so that other commands start no slower.
var typeface = sync.OnceValue(func() *sfnt.Font {
	f, _ := sfnt.Parse(liberationsansregular.TTF) // The bytes are built in, and tested.
	return f
})

// textWidth measures text. A character that the typeface lacks takes a whole em.
func textWidth(text string, size float64) float64 {
	const em = 1000
	total := fixed.Int26_6(0)
	for _, r := range text {
		advance := fixed.I(em)
		if glyph, _ := typeface().GlyphIndex(nil, r); glyph != 0 {
			advance, _ = typeface().GlyphAdvance(nil, glyph, fixed.I(em), font.HintingNone)
		}
		total += advance
	}
	return size * float64(total) / float64(fixed.I(em))
}

// LacksGlyphs reports whether a PNG would show a box in place of some character.
func (s *Sheet) LacksGlyphs() bool {
	for _, w := range s.words {
		for _, r := range w.text {
			if orBox(r) != r {
				return true
			}
		}
	}
	return false
}

// orBox returns r, or a box if the typeface lacks it.
func orBox(r rune) rune {
	if glyph, _ := typeface().GlyphIndex(nil, r); glyph == 0 {
		return '□'
	}
	return r
}

// shorten makes one line of text, of at most limit characters.
func shorten(text string, limit int) string {
	runes := []rune(text)
	if len(runes) > limit {
		// Names that share a long start tend to differ at the end.
		tail := limit / 3
		runes = append(append(runes[:limit-tail-1], '…'), runes[len(runes)-tail:]...)
	}
	for i, r := range runes {
		if unicode.IsControl(r) {
			runes[i] = ' '
		}
	}
	return string(runes)
}

// wrap breaks text at spaces into lines that fit the width.
func wrap(text string, size, width float64) (lines []string) {
	for field := range strings.FieldsSeq(text) {
		field = shorten(field, 48)
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+field, size) <= width {
			lines[last] += " " + field
		} else {
			lines = append(lines, field)
		}
	}
	return lines
}
