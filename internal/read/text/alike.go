package text

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Fold removes from a name what varies when people type it again: letter case, the width of
// characters, the Unicode form of accents, and a final full stop. A name of fewer than three
// letters keeps its case, since a and A, or x1 and X1, are often meant to differ.
func Fold(name string) string {
	const word = 3
	name = norm.NFKC.String(name)
	letters := 0
	for _, r := range name {
		if unicode.IsLetter(r) {
			letters++
		}
	}
	if letters < word {
		return name
	}
	return strings.ToLower(strings.TrimSuffix(name, "."))
}

// FindAlike returns two different names that [Fold] makes one. It looks at so many distinct
// names as people may have typed, which keeps it out of the time for a large file.
func FindAlike(names []string) (first, second string, found bool) {
	const most = 10_000
	seen, byFold := map[string]bool{}, map[string]string{}
	for _, name := range names {
		if len(seen) == most {
			break
		}
		if seen[name] {
			continue
		}
		key := Fold(name)
		if other, ok := byFold[key]; ok {
			return other, name, true
		}
		seen[name], byFold[key] = true, name
	}
	return "", "", false
}

// ShowApart is [Show] for two names, with escapes if they would look the same without.
func ShowApart(a, b string) (string, string) {
	if norm.NFC.String(a) == norm.NFC.String(b) {
		return strconv.QuoteToASCII(a), strconv.QuoteToASCII(b)
	}
	return Show(a), Show(b)
}
