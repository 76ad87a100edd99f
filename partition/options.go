package partition

import (
	"fmt"
	"math"

	"github.com/dimer-go/dimer/internal/model/fault"
)

// A Method is a way to treat a graph. Edges that are forced or useless come out
// first, and the method is applied to each component that remains.
type Method int

// The methods.
const (
	// Auto takes the cheapest exact engine if its predicted cost is modest. Failing
	// that it runs MCMC, and on a graph too large even for that it uses BP and warns.
	Auto Method = iota
	// Exact takes the cheapest exact engine, and refuses hopeless work at once with
	// an error that matches [dimer.ErrLimit].
	Exact
	// BP minimises the fractional Bethe free energy, which gives Z_γ in place of Z.
	BP
	// Bootstrap computes the three factors of Z = Z_γ · Π(1−β)^γ · Z(β(1−β)^−γ),
	// the last one as Auto would.
	Bootstrap
	// Estimate is sequential Monte Carlo, guided by BP and free of bias in Z. MCMC checks
	// its log Z, and answers in its place where it does better.
	Estimate
	// MCMC runs independent worm Markov chains, tests their mixing, and anneals them for log Z.
	MCMC
)

// String returns the method's name in lower case, as the command line spells it.
func (m Method) String() string {
	return nameOf("Method", int(m), "auto", "exact", "bp", "bootstrap", "estimate", "mcmc")
}

func nameOf(enumeration string, value int, names ...string) string {
	if value < 0 || value >= len(names) {
		return fmt.Sprintf("%s(%d)", enumeration, value)
	}
	return names[value]
}

// Options tune the functions of this package. The zero value gives every edge
// the weight 1 and picks the method, on all cores. The functions on matrices heed
// only Threads and Progress.
type Options struct {
	// Weighted makes the costs of the graph its weights. None may be negative.
	Weighted bool
	// Temperature, if not 0, makes the weights exp(−cost/Temperature).
	Temperature float64
	// Monomers takes all matchings, and not only the perfect ones.
	Monomers bool
	// Fugacity is the weight of an unmatched vertex, with Monomers. Nil means 1.
	Fugacity *float64

	Method Method
	// Gamma is the γ of BP and Bootstrap, from −1 to 1. Nil means −1, which is
	// belief propagation proper; new(0.0) asks for 0.
	Gamma *float64
	// Particles is the size of each independent batch of Monte Carlo; 0 picks one
	// from the size of the graph.
	Particles int
	// Steps is the budget of the Markov chains on each component; 0 means 4e8, or
	// 8000 a vertex if that is more. They stop sooner once they are accurate, and
	// annealing may take up to four times as many.
	Steps int64
	// Seed picks the samples, the particles and the chains.
	Seed uint64
	// MaxEdges, if not 0, limits [Loops] to the loops of at most that many edges.
	MaxEdges int

	// Memory caps the working memory of the exact engines and of the particles, in
	// bytes; 0 means 2 GiB.
	Memory int64
	// Threads caps the cores used; 0 means all. It never changes the result.
	Threads int
	// Progress, if set, is told now and then how much of the work is done. The
	// total is 0 where it is unknown. Calls never overlap.
	Progress func(done, total int64)
}

func (o Options) check() error {
	switch {
	case !(o.Temperature >= 0) || math.IsInf(o.Temperature, 1):
		return fault.Invalid("the temperature is %v: it must be positive and finite", o.Temperature)
	case o.Weighted && o.Temperature != 0:
		return fault.Invalid("the numbers are either weights or costs at a temperature, not both")
	case o.Method < Auto || o.Method > MCMC:
		return fault.Invalid("unknown method %d", o.Method)
	case !(math.Abs(o.gamma()) <= 1):
		return fault.Invalid("gamma is %v: it must be from -1 to 1", o.gamma())
	case o.Particles < 0 || o.Steps < 0 || o.MaxEdges < 0 || o.Memory < 0 || o.Threads < 0:
		return fault.Invalid("particles, steps, loop size, memory and threads must not be negative")
	case o.Fugacity != nil && !o.Monomers:
		return fault.Invalid("a fugacity is the weight of a monomer, and needs monomers")
	case !(o.fugacity() >= 0) || math.IsInf(o.fugacity(), 1):
		return fault.Invalid("the fugacity is %v: it must be finite, and not negative", o.fugacity())
	case o.Monomers && (o.Method == Bootstrap || o.gamma() != -1):
		return fault.Invalid("with monomers there is no bootstrap identity, and BP has only gamma -1")
	}
	return nil
}

// fugacity returns the weight of an unmatched vertex, which is 0 in a perfect matching.
func (o Options) fugacity() float64 {
	switch {
	case !o.Monomers:
		return 0
	case o.Fugacity == nil:
		return 1
	}
	return *o.Fugacity
}

func (o Options) gamma() float64 {
	if o.Gamma == nil {
		return -1
	}
	return *o.Gamma
}
