package edgescan

import (
	"bytes"
	"strconv"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/model/decimal"
)

// FuzzLine requires that a line taken as plain means what slower code reads in it.
func FuzzLine(f *testing.F) {
	for _, seed := range []string{"1,2,3", " 0 , 10 ,-0.250\r", "1,2", "01,2,3", "1,2,3e1", "1234567890,1,1", "1,2,999999999999999999.9", "1,2,0.00123456789012345678"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		line, _, _ = bytes.Cut(line, []byte("\n"))
		cells := strings.Split(string(line), ",")
		u, v, units, places, next := Syntax{Sep: ',', Mark: '.', Fields: 3}.line([]byte(string(line)+"\n"), 0)
		if next == 0 {
			return
		}
		if len(cells) != 3 || strings.TrimSpace(cells[0]) != strconv.Itoa(int(u)) || strings.TrimSpace(cells[1]) != strconv.Itoa(int(v)) {
			t.Fatalf("%q is read as the edge %d-%d", line, u, v)
		}
		if want, err := decimal.Parse(strings.TrimSpace(cells[2])); err != nil || want.Cmp(decimal.New(units, -int(places))) != 0 {
			t.Fatalf("%q is read with the cost %de-%d", line, units, places)
		}
	})
}

func TestUsualLinesArePlain(t *testing.T) {
	for line, syntax := range map[string]Syntax{
		"e 1 2 3\n":           {Tag: 'e', Sep: ' ', Mark: '.'},
		"e 1 2\r\n":           {Tag: 'e', Sep: ' ', Mark: '.'},
		" 1\t 2  -3.5 \n":     {Sep: ' ', Mark: '.', Fields: 3},
		"999999999;0;1,5\r\n": {Sep: ';', Mark: ',', Fields: 3},
		"1\t2\n":              {Sep: '\t', Fields: 2},
	} {
		if _, _, _, _, next := syntax.line([]byte(line), 0); next != len(line) {
			t.Errorf("%q is left to the general parser", line)
		}
	}
}
