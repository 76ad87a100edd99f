// Package edgescan reads plain edge lines, two whole numbers and perhaps a
// cost, at the speed of memory.
//
// The scanner never fails. It leaves any line that is not plain to the general
// parser of the format, which alone words errors. It keeps no state between
// lines, so a file may be cut at any line end and its pieces scanned by other
// threads, or other machines.
package edgescan

// A Syntax describes the plain lines of a file.
type Syntax struct {
	Tag  byte // the letter that starts a line, or 0 for none
	Sep  byte // what separates the fields; a space stands for any run of blanks
	Mark byte // the decimal mark, or 0 to take only whole costs
	// Fields is 2 if no line has a cost, 3 if all do, and 0 if a line may.
	// A missing cost is 1.
	Fields int
}

// A Run holds the edges of consecutive plain lines, one to a line.
// Edge i costs Units[i] / 10^Places[i].
type Run struct {
	U, V   []int32
	Units  []int64
	Places []uint8
	Text   []byte // the lines
}

// A batch is a scanned block: its edges, and the lines between their runs.
type batch struct {
	Run
	gaps []gap
}

// A gap is a stretch of lines that are not plain.
type gap struct {
	edges      int // how many edges of the batch precede it
	start, end int // its place in the text
}

// scan fills b from b.Text, whose last byte is a line feed. That byte stops
// every loop below.
func (s Syntax) scan(b *batch) {
	text := b.Text
	us, vs, units, places := b.U[:0], b.V[:0], b.Units[:0], b.Places[:0]
	b.gaps = b.gaps[:0]
	for i := 0; i < len(text); {
		u, v, cost, after, next := s.line(text, i)
		if next > 0 {
			us, vs, units, places = append(us, u), append(vs, v), append(units, cost), append(places, after)
			i = next
			continue
		}
		for next = i + 1; text[next-1] != '\n'; {
			next++
		}
		if n := len(b.gaps); n > 0 && b.gaps[n-1].end == i {
			b.gaps[n-1].end = next
		} else {
			b.gaps = append(b.gaps, gap{len(us), i, next})
		}
		i = next
	}
	b.U, b.V, b.Units, b.Places = us, vs, units, places
}

// line reads the line at text[i]. It returns where the next one starts, or 0 if
// this one is not plain.
func (s Syntax) line(text []byte, i int) (u, v int32, units int64, places uint8, next int) {
	if s.Tag != 0 {
		if text[i] != s.Tag || text[i+1] != ' ' && text[i+1] != '\t' {
			return 0, 0, 0, 0, 0
		}
		i += 2
	}
	u, i, ok := vertex(text, s.blanks(text, i))
	if !ok || !s.separates(text[i]) {
		return 0, 0, 0, 0, 0
	}
	v, i, ok = vertex(text, s.blanks(text, i+1))
	if !ok {
		return 0, 0, 0, 0, 0
	}
	units, ok = 1, s.Fields != 3
	if s.Fields != 2 && s.separates(text[i]) {
		i = s.blanks(text, i+1)
		if text[i] > ' ' {
			units, places, i, ok = s.cost(text, i)
		}
	}
	if text[i] != '\n' {
		i = s.blanks(text, i)
		if text[i] == '\r' {
			i++
		}
	}
	if !ok || text[i] != '\n' {
		return 0, 0, 0, 0, 0
	}
	return u, v, units, places, i + 1
}

func (s Syntax) separates(c byte) bool { return c == s.Sep || c == '\t' && s.Sep == ' ' }

func (s Syntax) blanks(text []byte, i int) int {
	for text[i] == ' ' || text[i] == '\t' && s.Sep == ' ' {
		i++
	}
	return i
}

// vertex reads up to nine digits. A leading zero makes a name, not a number.
func vertex(text []byte, start int) (v int32, i int, ok bool) {
	for i = start; text[i]-'0' <= 9; i++ {
		v = v*10 + int32(text[i]-'0')
	}
	return v, i, uint(i-start-1) < 9 && (text[start] != '0' || i == start+1)
}

// cost reads a decimal of up to 18 significant digits, without an exponent.
func (s Syntax) cost(text []byte, i int) (units int64, places uint8, end int, ok bool) {
	negative := text[i] == '-'
	if negative {
		i++
	}
	start := i
	for ; text[i]-'0' <= 9; i++ {
		units = units*10 + int64(text[i]-'0')
	}
	ok = uint(i-start-1) < 18
	if text[i] == s.Mark && s.Mark != 0 {
		// A digit that does not fit is left unread, so the line is not plain.
		for i++; text[i]-'0' <= 9 && units < 1e17 && places < 40; i++ {
			units, places = units*10+int64(text[i]-'0'), places+1
		}
		for places > 0 && units%10 == 0 {
			units, places = units/10, places-1
		}
	}
	if negative {
		units = -units
	}
	return units, places, i, ok
}
