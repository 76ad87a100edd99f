package minsum

import "github.com/dimer-go/dimer/internal/model/graph"

const (
	// shortRun is the sweeps of the first run. It can be short because runs double:
	// the short ones together take fewer sweeps than the next.
	shortRun = 16
	// longRun is the sweeps at which runs stop growing, unless paths are longer. A run
	// of half as many that gains nothing is put down to ties, which call for noise.
	longRun = 2048
	// patience is how many runs in a row may fail to cover more nodes than ever. Seven
	// doublings lead from shortRun to longRun, and the rest leave room for several boosts.
	// None of the three changes the value found: shortest paths finish what is left.
	patience = 48
	// testWeight is how many messages an arc read by the test counts as. Sweeps read
	// memory in order, and the test does not.
	testWeight = 16
)

// budget returns how many messages one relaxation may compute, its tests included:
// 1024 for each vertex and each end of an edge. A small graph gets as many as one of
// size 2^20, since ties and long paths need far more than their share.
func budget(g *graph.Graph) int64 { return 1024 * max(int64(g.N)+2*int64(len(g.U)), 1<<20) }

// A schedule plans the runs of one relaxation.
type schedule struct {
	sweeps int
	fewest int // exposed nodes after the best run so far
	stalls int // runs since then
	radius int // of the last run's ball
	// boost is extra noise. Among tied edges the messages climb by only the noise on
	// each lap, like bids in an auction. When long runs stall, the noise is therefore
	// made large, to move the duals, and then scaled down again.
	boost  int64
	boosts int // how often that has begun
}

func newSchedule(exposed int) schedule { return schedule{sweeps: shortRun, fewest: exposed} }

// ball returns how many of n vertices to wake around the exposed ones: none in a
// short run, and then about one for each sweep, which is as far as a message can travel.
// Long runs wake more, since a ball that is no path holds more vertices than its radius.
func (p *schedule) ball(exposed, n int) int {
	each := int64(p.sweeps-shortRun) * int64(1+p.sweeps/512)
	return int(min(min(each, int64(n))*int64(exposed), int64(n)))
}

// inertia returns the mean noise. Without a boost, its sum along a path that the
// run can cross is about the least difference between two solutions.
func (p *schedule) inertia(s *scale) int64 { return max(p.boost, p.quiet(s)) }

func (p *schedule) quiet(s *scale) int64 { return max(4, s.price(2)/int64(p.sweeps)) }

// update takes in how many nodes a run left exposed. Runs double unless they cover a
// quarter of them, which would end the work in a logarithmic number of runs as they are.
func (p *schedule) update(exposed int, s *scale) {
	if 4*int64(exposed) > 3*int64(p.fewest) && p.sweeps < max(longRun, 8*p.radius) {
		p.sweeps *= 2
	}
	switch {
	case p.boost > 8*p.quiet(s):
		p.boost /= 8
	case p.boost == 0 && exposed >= p.fewest && p.sweeps >= longRun/2:
		// The climb is most often about one edge, but may be up to a forbidding cost.
		climb := s.typical
		p.boosts++
		if p.boosts%2 == 0 {
			climb = s.spread
		}
		p.boost = climb / int64(p.sweeps) * 16
	default:
		p.boost = 0
	}
	p.stalls++
	if exposed < p.fewest {
		p.fewest, p.stalls = exposed, 0
	}
}
