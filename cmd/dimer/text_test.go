package main

import (
	"bufio"
	"encoding/json"
	"strings"
	"testing"
)

func TestCSVCell(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "Zoë": "Zoë", "a-b": "a-b", "007": "007", "-5": "-5", "+1.5e3": "+1.5e3", "-1e999": "-1e999",
		"=1+1": "'=1+1", "+A1": "'+A1", "-1+2": "'-1+2", "@home": "'@home", "-": "'-", "-Inf": "'-Inf", "-0x1p2": "'-0x1p2",
		" =1": "' =1", "\t=1": "\"'\t=1\"", "a;=1": `"a;=1"`, "=A1,B1": `"'=A1,B1"`,
		`say "hi"`: `"say ""hi"""`, "two\nlines": "\"two\nlines\"", " padded": `" padded"`,
	} {
		if got := csvCell(text); got != want {
			t.Errorf("csvCell(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestJSONStringReadsBack(t *testing.T) {
	for _, text := range []string{"", "=1+1", `"\`, "\x00\x1f\x7f\n", "Zoë 東京 😀 \u2028", "<&>", "bad \xff byte"} {
		var out strings.Builder
		var got string
		if err := buffered(&out, func(w *bufio.Writer) error { writeJSONString(w, text); return nil }); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal([]byte(out.String()), &got); err != nil || got != strings.ToValidUTF8(text, "\ufffd") {
			t.Errorf("%q was written as %s (error %v)", text, &out, err)
		}
	}
}
