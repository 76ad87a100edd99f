// Package count finds partition functions, marginals, samples and loop series for
// package partition, whose types of the same names document the fields of these.
//
// A graph becomes a [Model] (model.go) of independent parts (part.go). Each part goes
// to the cheapest exact engine (engines.go), to Markov chains (chain.go), to particles
// (particles.go) or to belief propagation (bethe.go), and the results are multiplied
// (result.go). Monomers are self-loops (monomers.go).
package count

// A Method is a way to treat each part.
type Method int

// The methods.
const (
	Auto Method = iota
	Exact
	BP
	Bootstrap
	Estimate
	MCMC
)

// Options say what the weights are, and how to treat them.
type Options struct {
	Method                       Method
	Weighted, Monomers           bool
	Fugacity                     float64 // positive, with Monomers
	Temperature, Gamma           float64
	Particles, MaxEdges, Threads int
	Seed                         uint64
	Memory, Steps                int64
	Progress                     func(done, total int64)
}

// convergence returns an empty record if the method minimises the free energy.
func (o Options) convergence() *Convergence {
	if o.Method == BP || o.Method == Bootstrap {
		return newConvergence(o.Gamma)
	}
	return nil
}
