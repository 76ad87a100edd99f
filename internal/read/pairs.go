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
		if bytes.HasPrefix(text.Trim(p.Src.Start()), []byte(`{`)) {
			return resultPairs(p.Src, visit)
		}
		p.Lines = text.NewLines(p.Src)
		return meaning.ReadPairs(p, known, visit)
	})
	return err
}

func resultPairs(r io.Reader, visit func(u, v string)) error {
	for results := json.NewDecoder(r); results.More(); {
		var result struct {
			Pairs *[]struct{ U, V string }
		}
		if err := results.Decode(&result); err != nil || result.Pairs == nil {
			return text.Errorf(0, `this JSON is no result of solve, which has "pairs", each with a "u" and a "v"`)
		}
		for _, pair := range *result.Pairs {
			visit(pair.U, pair.V)
		}
	}
	return nil
}
