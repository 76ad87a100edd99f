package read

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/meaning"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Pairs visits the pairs of names in a table, or in the JSON of one or more results.
// Known reports whether the graph has a name.
func Pairs(ctx context.Context, r io.Reader, name string, opts build.Options, known func(string) bool, visit func(u, v string)) error {
	_, err := parse(ctx, r, name, opts, func(p *build.Parser) error {
		if p.Src.IsArchive() {
			if array, err := open(p); err != nil || array != nil {
				return errors.Join(err, text.Errorf(0, "pairs are read from a table, or from the JSON of solve"))
			}
			return meaning.ReadPairs(p, known, visit)
		}
		if err := p.Src.Decode(p.Opts.Encoding); err != nil {
			return err
		}
		switch start := p.Src.Start(); {
		case bytes.HasPrefix(text.Trim(start), []byte(`{`)):
			return resultPairs(p.Src, visit)
		case isPrefaced(start):
			return text.Errorf(1, prefaced)
		}
		p.Lines = text.NewLines(p.Src)
		return meaning.ReadPairs(p, known, visit)
	})
	return err
}

func resultPairs(r io.Reader, visit func(u, v string)) error {
	const noResult = `this JSON is no result of solve, which has "pairs", each with a "u" and a "v"`
	for results := json.NewDecoder(r); ; {
		var result struct {
			Pairs *[]struct{ U, V string }
		}
		err := results.Decode(&result)
		_, mistyped := errors.AsType[*json.UnmarshalTypeError](err)
		_, malformed := errors.AsType[*json.SyntaxError](err)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case malformed || errors.Is(err, io.ErrUnexpectedEOF):
			return text.Errorf(0, "the JSON is malformed: %v", err)
		case err != nil && !mistyped:
			return err
		case mistyped || result.Pairs == nil:
			return text.Errorf(0, noResult)
		}
		for _, pair := range *result.Pairs {
			if pair.U == "" || pair.V == "" {
				return text.Errorf(0, noResult)
			}
			visit(pair.U, pair.V)
		}
	}
}
