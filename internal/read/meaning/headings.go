package meaning

import (
	"slices"
	"strings"
	"unicode"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// The words whose meaning as a heading is known, as [table.Key] gives them.
const (
	nameHeadings = "name id label index key"
	// Who or what a row is about.
	subjectHeadings = "patient participant subject person player student node city no nr"
	agentHeadings   = "worker employee staff agent driver nurse doctor teacher tutor reviewer referee applicant candidate resident " +
		"member user customer client buyer seller bidder supplier volunteer operator technician courier rider passenger mentor mentee " +
		"team crew vehicle truck taxi machine depot warehouse plant factory country town station site vertex mitarbeiter"
	// What an agent is given, which is so of another kind than the agent.
	thingHeadings = "job task paper project item product movie book room slot shift course class school hospital position role " +
		"order trip route seat topic submission store machine resource"
	// What a pair may be worth, beside the costs of [table.CostHeadings].
	amountHeadings = "w wt dist km miles metres meters score price value time duration minutes hours seconds similarity " +
		"preference affinity benefit profit utility penalty capacity freq kosten gewicht entfernung"
	// What is measured on a subject.
	traitHeadings = "age height bmi income salary rating elo points rank grade gpa educ education sex gender treat treated " +
		"population size score price year"
	// Numbers that are no amounts.
	codeHeadings = "year date timestamp zip zipcode postcode phone code"

	latHeadings = "lat latitude"
	lonHeadings = "lon lng long longitude"

	// The two ends of an edge: of one kind, and then of two kinds or roles.
	likeEnds = "u:v from:to source:target src:dst src:dest source:dest source:destination origin:destination start:end " +
		"tail:head left:right row:col row:column i:j v1:v2 n1:n2 id1:id2 node1:node2 nodea:nodeb vertex1:vertex2 " +
		"name1:name2 first:second fromnodeid:tonodeid fromid:toid fromnode:tonode von:nach home:away level0:level1 var1:var2"
	unlikeEnds = "worker:job worker:task mentor:mentee donor:recipient buyer:seller student:project"
)

// isOneOf reports whether a key is among the words.
func isOneOf(key, words string) bool {
	if key == "" || !strings.Contains(words, key) {
		return false
	}
	return strings.Contains(" "+words+" ", " "+key+" ")
}

func headingKeys(header table.Row) []string {
	keys := make([]string, min(len(header.Cells), maxColumns))
	for j := range keys {
		keys[j] = table.Key(header.Cells[j])
	}
	return keys
}

// findAll returns the columns whose heading is one of the words.
func findAll(keys []string, words string) (columns []int) {
	list := strings.Fields(words)
	for j, key := range keys {
		if slices.Contains(list, key) {
			columns = append(columns, j)
		}
	}
	return columns
}

// findEnds returns the columns whose headings are a usual pair for an edge, or nil.
func findEnds(keys []string) []int {
	for pair := range strings.FieldsSeq(likeEnds + " " + unlikeEnds) {
		first, second, _ := strings.Cut(pair, ":")
		u, v := slices.Index(keys, first), slices.Index(keys, second)
		if u >= 0 && v >= 0 && (first != "v1" || !slices.Contains(keys, "v4")) { // R numbers any columns so
			return []int{u, v}
		}
	}
	return nil
}

// findAxes returns the columns x, y and perhaps z, or latitude and longitude.
func findAxes(keys []string) (axes []int, globe bool) {
	if lat, lon := findAll(keys, latHeadings), findAll(keys, lonHeadings); lat != nil && lon != nil {
		return []int{lat[0], lon[0]}, true
	}
	x, y, z := slices.Index(keys, "x"), slices.Index(keys, "y"), slices.Index(keys, "z")
	switch {
	case x < 0 || y < 0:
		return nil, false
	case z < 0:
		return []int{x, y}, false
	}
	return []int{x, y, z}, false
}

var wordOfHeading = text.Pattern(`\p{Lu}?\p{Ll}+|\p{Lu}+|\p{Lo}+`)

// wordsOf splits "stop_lon", "stopLon" or "Stop lon (°)" into words in lower case.
func wordsOf(heading string) []string {
	words := wordOfHeading().FindAllString(heading[:min(len(heading), 80)], -1)
	for k, word := range words {
		words[k] = strings.ToLower(word)
	}
	return words
}

// key returns the heading of column j, as far as it may mean something.
func (v *view) key(j int) string {
	if j >= len(v.keys) {
		return ""
	}
	return v.keys[j]
}

// says reports whether one of the words is part of the heading of column j.
func (v *view) says(j int, words string) bool {
	return v.key(j) != "" && slices.ContainsFunc(wordsOf(v.header.Cell(j)), func(word string) bool { return isOneOf(word, words) })
}

// saysAmount reports whether column j is headed as what a pair may be worth.
func (v *view) saysAmount(j int) bool {
	return v.says(j, table.CostHeadings+" "+amountHeadings) && !v.namesRows(j)
}

// saysWho reports whether column j is headed as people or things.
func (v *view) saysWho(j int) bool {
	const nouns = subjectHeadings + " " + agentHeadings + " " + thingHeadings
	return v.namesRows(j) || isOneOf(v.key(j), nouns) || isOneOf(strings.TrimSuffix(v.key(j), "s"), nouns) || v.says(j, "name")
}

var idSuffix = text.Pattern(`(?i:[ _.-](id|no|nr|number))\.?$|\p{Ll}I[dD]$`)

// namesRows reports whether a heading says that its column tells the rows apart.
// A noun such as "patient" says so only at the start of the row.
func (v *view) namesRows(j int) bool {
	key := v.key(j)
	return key != "" && (isOneOf(key, nameHeadings) || idSuffix().MatchString(v.header.Cell(j)) || j == v.indexes && isOneOf(key, subjectHeadings))
}

// mayIdentify reports whether the cells of column j are like numbers that tell the rows
// apart, under a heading that does not say so. They are distinct, and either rise, or
// lead columns that repeat, or have a heading such as "caseid".
func (v *view) mayIdentify(j int) bool {
	const (
		inOrder = 5 // rows, which rise by chance once in 120 tables
		unlike  = 8 // rows, in which a column of measurements mostly has a repeat
	)
	c := v.col(j)
	if !c.whole || c.decimals > 0 || len(c.cells) < 3 || v.numbered || !c.distinct() || v.saysAmount(j) || v.says(j, traitHeadings) {
		return false
	}
	if len(c.cells) >= inOrder && c.rises() || strings.HasSuffix(v.key(j), "id") {
		return true
	}
	if j != v.indexes || len(c.cells) < unlike {
		return false
	}
	others, repeating := min(v.width, enough)-j-1, 0
	for k := range others {
		if v.col(j + 1 + k).isCategory() {
			repeating++
		}
	}
	return repeating > 0 && 2*repeating >= others
}

// isAlphabet reports whether the headings are single letters. Then i, j, u, v, x
// and y may be names like any other.
func (v *view) isAlphabet() bool {
	return v.headed() && !slices.ContainsFunc(v.keys, func(key string) bool { return len(key) > 1 })
}

// isSeries reports whether the headings from column j on differ only in a number
// or a last letter, as "Job 1" and "Job 2" do.
func (v *view) isSeries(j int) bool {
	stem := func(key string) string {
		if bare := strings.TrimRightFunc(key, unicode.IsDigit); bare != key || key == "" {
			return bare
		}
		return key[:len(key)-1]
	}
	return j < len(v.keys) && !slices.ContainsFunc(v.keys[j:], func(key string) bool { return stem(key) != stem(v.keys[j]) })
}

// HasUsualHeadings reports whether a row seems to name ends, axes or a cost.
func HasUsualHeadings(row table.Row) bool {
	keys := headingKeys(row)
	ends := findEnds(keys) != nil
	axes, _ := findAxes(keys)
	return (ends || axes != nil || findAll(keys, table.CostHeadings) != nil) && table.Count(row.Cells, table.Number) == 0
}
