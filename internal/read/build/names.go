package build

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A NameTable gives each name an id while a file is read. A small whole number
// is its own id, which needs no lookup; the kth other name has the id ^k.
type NameTable struct {
	ids  map[string]int32
	List []string
}

// IsOwnID reports whether a name is up to nine digits without a leading zero.
func IsOwnID(name []byte) bool {
	_, ok := text.Whole(name)
	return ok && len(name) <= 9 && (name[0] != '0' || len(name) == 1)
}

// ID returns the id of a name, which may be new.
func (t *NameTable) ID(name []byte) int32 {
	if IsOwnID(name) {
		n, _ := text.Whole(name)
		return int32(n)
	}
	id, ok := t.ids[string(name)]
	if !ok {
		if t.ids == nil {
			t.ids = make(map[string]int32)
		}
		id, t.List = ^int32(len(t.List)), append(t.List, string(name))
		t.ids[t.List[^id]] = id
	}
	return id
}

// A Numbering names n vertices: by names, or if that is nil by numbers from base.
type Numbering struct {
	N, Base int
	Names   []string
}

// All returns the name of each vertex.
func (m Numbering) All() []string {
	for v := len(m.Names); v < m.N; v++ {
		m.Names = append(m.Names, strconv.Itoa(v+m.Base))
	}
	return m.Names
}

// Number replaces the ids in the lists by vertices from 0: the numbers in their
// order, then the other names as they appeared.
func (t *NameTable) Number(lists ...[]int32) Numbering {
	used, words := t.used(lists)
	if n := len(used); len(words) == 0 && (n == 0 || int(used[n-1]-used[0]) == n-1) {
		base := int32(0)
		if n > 0 {
			base = used[0]
		}
		Replace(lists, func(id int32) int32 { return id - base })
		return Numbering{N: n, Base: int(base)}
	}
	names := make([]string, 0, len(used)+len(words))
	for _, id := range used {
		names = append(names, strconv.Itoa(int(id)))
	}
	placeOfWord := make([]int32, len(t.List))
	for _, k := range words {
		placeOfWord[k], names = int32(len(names)), append(names, t.List[k])
	}
	placeOfNumber := ranks(used)
	Replace(lists, func(id int32) int32 {
		if id < 0 {
			return placeOfWord[^id]
		}
		return placeOfNumber(id)
	})
	return Numbering{N: len(names), Names: names}
}

// Replace maps every id in the lists.
func Replace(lists [][]int32, with func(int32) int32) {
	for _, list := range lists {
		for i, id := range list {
			list[i] = with(id)
		}
	}
}

// Used returns the numbers that occur in the lists, in order.
func (t *NameTable) Used(lists ...[]int32) []int32 {
	numbers, _ := t.used(lists)
	return numbers
}

// used returns the numbers that occur, and the indices of the other names that
// do, both in order.
func (t *NameTable) used(lists [][]int32) (numbers, words []int32) {
	high, total := int32(-1), 0
	for _, list := range lists {
		for _, id := range list {
			high = max(high, id)
		}
		total += len(list)
	}
	offset := len(t.List)
	dense := int(high) < 8*total
	if !dense {
		high = -1
	}
	seen := make([]bool, offset+int(high)+1)
	for _, list := range lists {
		for _, id := range list {
			if id > high {
				numbers = append(numbers, id)
			} else {
				seen[offset+int(id)] = true
			}
		}
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	numbers = slices.Grow(numbers, min(int(high)+1, total))
	for id, found := range seen[offset:] {
		if found {
			numbers = append(numbers, int32(id))
		}
	}
	for k := range t.List {
		if seen[offset+^k] {
			words = append(words, int32(k))
		}
	}
	return numbers, words
}

// ranks returns the function that finds a number's place in a sorted list. An
// index by the high bits leaves a few entries to search.
func ranks(sorted []int32) func(int32) int32 {
	if len(sorted) == 0 {
		return nil
	}
	high := sorted[len(sorted)-1]
	shift := max(math.Ilogb(float64(high+1)/float64(len(sorted))), 0)
	start := make([]int32, high>>shift+2)
	for _, id := range sorted {
		start[id>>shift+1]++
	}
	for i := 1; i < len(start); i++ {
		start[i] += start[i-1]
	}
	return func(id int32) int32 {
		from, to := start[id>>shift], start[id>>shift+1]
		i, _ := slices.BinarySearch(sorted[from:to], id)
		return from + int32(i)
	}
}

// NoteDoubtfulNames points out names that may not be what the user meant.
func (p *Parser) NoteDoubtfulNames(names []string) {
	const most = 10_000
	if n := len(names); 0 < n && n <= 2 && len(p.In.U) > 2*n && slices.Max(p.In.U) > 0 && slices.Max(p.In.V) > 0 {
		p.Note("the vertex %s is a name among numbers", text.Show(names[0]))
	}
	alike := p.warnOfAlikeNames(names[:min(len(names), most)])
	seen := make(map[string]string)
	var comment, decimals bool
	for _, name := range names[:min(len(names), most)] {
		key := strings.ToLower(name)
		if other, ok := seen[key]; ok && !alike {
			alike = true
			p.Note("%s and %s are different vertices", text.Show(other), text.Show(name))
		}
		seen[key] = name
		if name[0] == '#' && !comment {
			comment = true
			p.Note("%s is read as a name; a comment starts with # and a space", text.Show(name))
		}
		if d, err := decimal.Parse(name); err == nil && d.Exp() >= 0 && d.Sign() >= 0 && d.String() != name && !decimals && p.hasNumber(d) {
			decimals = true
			p.Note("%s and %s are different vertices", text.Show(name), text.Show(d.String()))
		}
	}
}

// warnOfAlikeNames reports whether two names seem to be one that was typed in two ways. Those
// that differ in their Unicode form alone are left to the check that all formats share.
func (p *Parser) warnOfAlikeNames(names []string) bool {
	const message = "%s and %s are different vertices: if they are one, write it in one way"
	if a, b, found := text.FindAlike(names); found && norm.NFC.String(a) != norm.NFC.String(b) {
		p.Warn(message, text.Show(a), text.Show(b))
		return true
	}
	for _, name := range names {
		narrow := norm.NFKC.String(name)
		if n, whole := text.Whole(narrow); whole && narrow != name && p.hasNumber(decimal.New(n, 0)) {
			p.Warn(message, text.Show(narrow), text.Show(name))
			return true
		}
	}
	return false
}

// hasNumber reports whether one of the first edges has the number as an id.
func (p *Parser) hasNumber(d decimal.Decimal) bool {
	n, ok := d.Units(0)
	most := min(len(p.In.U), 1000)
	return ok && n < 1e9 && (slices.Contains(p.In.U[:most], int32(n)) || slices.Contains(p.In.V[:most], int32(n)))
}
