package graphio

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
)

func readAvoiding(t *testing.T, pairs string) (*File, error) {
	t.Helper()
	open := func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(pairs)), nil }
	return readString(t, "u,v,cost\na,b,1\nc,d,1\na,c,5\nb,d,5\n", Options{Avoid: []string{"old"}, Open: open})
}

// A damaged file must not pass for one that lists fewer pairs.
func TestDamagedPairsToAvoid(t *testing.T) {
	const result = `{"pairs":[{"u":"a","v":"b"}]}`
	cutShort := func(s string) string { packed := gzipped(s); return packed[:len(packed)-6] }
	for content, cause := range map[string]string{
		"u,v\na,b\x00\n":                 "NUL",
		cutShort("u,v\na,b\n"):           "",
		cutShort(result + "\n"):          "",
		result + "}" + result:            "malformed",
		result + result[:9]:              "malformed",
		`{"pairs":[{"a":"a","b":"b"}]}`:  `"u"`,
		"```json\n" + result + "\n```\n": "fence",
	} {
		if _, err := readAvoiding(t, content); !errors.Is(err, dimer.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got the error %v, want %q", content, err, cause)
		}
	}
}

func TestPairsToAvoidBelowTitles(t *testing.T) {
	for _, content := range []string{"Details,,Values\nu,v,cost\na,b,1\nb,a,1\n", "u,v,cost\na,b,1\nu,v,cost\na,d,1\nb,c,1\n"} {
		f, err := readAvoiding(t, content)
		if err != nil {
			t.Fatalf("%q: %v", content, err)
		}
		if r, err := dimer.Solve(t.Context(), f.Graph, dimer.Options{}); err != nil || r.Cost.String() != "10" {
			t.Errorf("%q: got %+v, %v, want the cost 10", content, r, err)
		}
	}
}
