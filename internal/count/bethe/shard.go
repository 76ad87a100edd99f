package bethe

import (
	"context"
)

// SolveShard is [Solve] by sweeps alone, for one shard of a graph with the given
// number of edges. Newton's method would need the whole graph. Every holder gets
// the same Reading and number of sweeps.
func SolveShard(ctx context.Context, shard Shard, edges int64, opt Options) (best Reading, sweeps int, err error) {
	const fewest, most = 2000, 20000 // sweeps before giving up, whatever the effort
	limit := int(min(max(opt.Effort/float64(max(edges, 1)), fewest), most))
	k := newKernel(shard, opt.Gamma, opt.Threads)
	advance := k.Advance
	for best = k.Sweep(); best.Residual > opt.Tolerance && sweeps < limit && ctx.Err() == nil; {
		sweeps++
		if sweeps == plainSweeps {
			advance = newMixer(k).Advance
		}
		advance()
		best.improve(k.Sweep(), false)
		opt.report(best.Residual)
	}
	return best, sweeps, ctx.Err()
}
