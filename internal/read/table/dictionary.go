package table

import "github.com/dimer-go/dimer/internal/read/text"

// IsDictionary reports whether a cell is like the {'weight': 3} that ends an edge
// of NetworkX.
func IsDictionary(cell string) bool {
	return len(cell) > 1 && cell[0] == '{' && cell[len(cell)-1] == '}'
}

var weightEntry = text.Pattern(`['"]?weight['"]?: (?:np\.\w+\()?([^,})]*)`)

// Weight returns the weight in a dictionary, and whether there is one.
func Weight(dictionary []byte) ([]byte, bool) {
	if m := weightEntry().FindSubmatch(dictionary); m != nil {
		return m[1], true
	}
	return nil, false
}
