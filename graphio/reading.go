package graphio

import "github.com/dimer-go/dimer/internal/read/build"

// A Reading is one thing that a file may mean.
type Reading struct {
	Format Format `json:"format"`
	// Summary says in a phrase what a table is taken for, and names every column that
	// is left out. It is empty for a format that leaves no choice.
	Summary string `json:"summary"`
	// Columns are those of a table, from the left, up to 4,096.
	Columns []Column `json:"columns"`
	// Flags are the words to add to a command line to get this reading; each flag is
	// a field of [Options]. The reading in use has them only if a warning doubts it.
	Flags []string `json:"flags"`
	// Against lists what speaks against the reading.
	Against []string `json:"against"`
}

// A Column is a column of a table, and what a reading does with it.
type Column struct {
	// Heading is empty if there is none.
	Heading string `json:"heading"`
	// Role is "first end", "second end", "cost", "entries", "coordinate", "latitude",
	// "longitude", "name" or "group", or for a column left out "index" or "unused".
	Role string `json:"role"`
}

// newReading leaves no list nil, which JSON would show as null.
func newReading(r build.Reading) Reading {
	columns := make([]Column, len(r.Columns))
	for j, c := range r.Columns {
		columns[j] = Column(c)
	}
	return Reading{
		Format: Format(r.Format), Summary: r.Summary, Columns: columns,
		Flags: append([]string{}, r.Flags...), Against: append([]string{}, r.Against...),
	}
}

func newReadings(list []build.Reading) (readings []Reading) {
	for _, r := range list {
		readings = append(readings, newReading(r))
	}
	return readings
}
