package build

// A Reading is a graphio.Reading: one thing that a file may mean.
type Reading struct {
	Format  Format
	Summary string
	Columns []Column
	Flags   []string
	Against []string
}

// A Column is a graphio.Column.
type Column struct{ Heading, Role string }
