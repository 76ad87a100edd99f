package spreadsheet

import (
	"encoding/xml"
	"math"
	"strings"
	"time"

	"github.com/dimer-go/dimer/internal/read/text"
)

// A date or a time is stored as a number of days. Only its style tells it from a cost.

func (b *workbook) readStyles(part string) error {
	custom, list := map[string]cellKind{}, ""
	return b.eachElement(part, func(e xml.StartElement) int {
		switch name := e.Name.Local; {
		case name == "numFmts" || name == "cellXfs" || name == "cellStyleXfs" || name == "dxfs":
			list = name
		case name == "numFmt" && list == "numFmts":
			custom[attr(e, "numFmtId")] = kindOfFormat(attr(e, "formatCode"))
		case name == "xf" && list == "cellXfs":
			id := attr(e, "numFmtId")
			kind, ok := custom[id]
			if !ok {
				kind = kindOfBuiltIn(id)
			}
			b.styles = append(b.styles, kind)
		}
		return len(custom) + len(b.styles)
	})
}

// kindOfBuiltIn follows the table of ECMA-376, part 1, 18.8.30. The formats from 27 to
// 36 and from 50 to 58 are East Asian.
func kindOfBuiltIn(id string) cellKind {
	switch n, _ := text.Whole(id); {
	case 18 <= n && n <= 21 || 45 <= n && n <= 47 || n == 32 || n == 33:
		return timeCell
	case 14 <= n && n <= 22 || 27 <= n && n <= 36 || 50 <= n && n <= 58:
		return dateCell
	}
	return numberCell
}

// decoration matches what a format shows as it is, and its colours and conditions.
var decoration = text.Pattern(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)

func kindOfFormat(code string) cellKind {
	code = strings.ToLower(code)
	elapsed := strings.Contains(code, "[h") || strings.Contains(code, "[m]") || strings.Contains(code, "[mm]") || strings.Contains(code, "[s")
	code, _, _ = strings.Cut(decoration().ReplaceAllString(code, ""), ";")
	switch clock := strings.ContainsAny(code, "hs"); {
	case elapsed:
		return timeCell
	case strings.ContainsAny(code, "#?") || strings.Contains(code, "0") && !strings.Contains(code, "s.0"):
		return numberCell // whose letters are a unit
	case strings.ContainsAny(code, "dy") || strings.Contains(code, "m") && !clock:
		return dateCell
	case clock:
		return timeCell
	}
	return numberCell
}

// dateText writes a count of days as ISO 8601 does, and reports whether it is a date
// that a spreadsheet can show.
func (b *workbook) dateText(number string, kind cellKind) (string, bool) {
	const lastDay, secondsADay = 2_958_465, 24 * 60 * 60 // the end of 9999
	days, ok := text.Float([]byte(number))
	if !ok || math.Abs(days) >= lastDay+1 || kind == timeCell && (days < 0 || days >= 1) {
		return "", false
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if 0 < days && days < 60 {
		days++ // spreadsheets count a 29 February in 1900
	}
	seconds := int64(math.Round(days * secondsADay))
	layout := time.DateTime
	switch {
	case kind == timeCell:
		layout = time.TimeOnly
	case seconds%secondsADay == 0:
		layout = time.DateOnly
	}
	return time.Unix(epoch.Unix()+seconds, 0).UTC().Format(layout), true
}
