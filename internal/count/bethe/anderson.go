package bethe

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// depth is how many past sweeps a mixer remembers.
const depth = 5

// A mixer speeds up a kernel by Anderson acceleration: it moves to the affine
// combination of the last few iterates whose step is predicted to be shortest.
// The history only steers, so single precision is enough for it.
type mixer struct {
	k        *kernel
	dStep    [depth][]float32 // differences of successive steps
	dImage   [depth][]float32 // and of successive Logit + Step
	gram     [depth][depth]float64
	held     int // columns in use; the one at head is half written
	head     int
	shortest float64
	partial  []products
}

// products holds the inner products of the newest column with each column, those
// of the step with each column, and that of the step with itself.
type products [2*depth + 1]float64

// newMixer returns a mixer for k with no history.
func newMixer(k *kernel) *mixer {
	m := &mixer{k: k, shortest: math.Inf(1), partial: make([]products, len(k.tallies))}
	for c := range depth {
		m.dStep[c], m.dImage[c] = make([]float32, len(k.Logit)), make([]float32, len(k.Logit))
	}
	return m
}

// Advance takes the place of [kernel.Advance].
func (m *mixer) Advance() {
	k := m.k
	mix := m.coefficients(m.measure())
	held, next := len(mix), (m.head+1)%depth
	if held == 0 {
		next = 0
	}
	k.eachBlock(func(b int) {
		lo, hi := k.span(b)
		for i := lo; i < hi; i++ {
			back := 0.0
			for c, a := range mix {
				back += a * float64(m.dImage[c][i])
			}
			k.Logit[i] += k.Step[i] - back
			m.dStep[next][i], m.dImage[next][i] = float32(-k.Step[i]), float32(-back)
		}
	})
	m.head, m.held = next, min(held+1, depth)
}

// measure completes the newest column and returns the inner products.
func (m *mixer) measure() products {
	k := m.k
	k.eachBlock(func(b int) {
		lo, hi := k.span(b)
		step, fresh, image := k.Step[lo:hi], m.dStep[m.head][lo:hi], m.dImage[m.head][lo:hi]
		var p products
		for i, s := range step {
			fresh[i] += float32(s)
			image[i] += float32(s)
			p[2*depth] += s * s
		}
		for c := range m.held {
			var withFresh, withStep float64
			for i, d := range m.dStep[c][lo:hi] {
				withFresh += float64(d) * float64(fresh[i])
				withStep += float64(d) * step[i]
			}
			p[c], p[depth+c] = withFresh, withStep
		}
		m.partial[b] = p
	})
	var total products
	for _, p := range m.partial {
		for i, x := range p {
			total[i] += x
		}
	}
	k.Peers.Reduce(total[:], nil)
	return total
}

// coefficients solves the least-squares problem. It returns nothing, which drops
// the history, if extrapolation has made the step longer.
func (m *mixer) coefficients(p products) []float64 {
	length := p[2*depth]
	if m.held == 0 || length > 4*m.shortest {
		m.shortest = length
		return nil
	}
	m.shortest = min(m.shortest, length)
	gram := mat.NewSymDense(m.held, nil)
	for c := range m.held {
		m.gram[c][m.head], m.gram[m.head][c] = p[c], p[c]
	}
	for c := range m.held {
		for d := range c {
			gram.SetSym(c, d, m.gram[c][d])
		}
		// The second term keeps the coefficients small where the messages drift at
		// a constant rate, as they do towards a frozen minimum.
		gram.SetSym(c, c, m.gram[c][c]*(1+1e-9)+1e-8*length)
	}
	var factor mat.Cholesky
	var mix mat.VecDense
	if !factor.Factorize(gram) || factor.SolveVecTo(&mix, mat.NewVecDense(m.held, p[depth:depth+m.held])) != nil {
		return nil
	}
	return mix.RawVector().Data
}
