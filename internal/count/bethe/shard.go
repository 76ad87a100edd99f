package bethe

import (
	"context"
	"math"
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
		if sweeps++; sweeps == plainSweeps {
			advance = newMixer(k).Advance
		}
		advance()
		now, upper := k.Sweep(), best.Upper
		if now.Upper < upper { // not min, which would keep a NaN
			upper = now.Upper
		}
		if now.Residual < best.Residual {
			best = now
		}
		if best.Upper = upper; opt.Progress != nil {
			opt.Progress(int64(max(-100*math.Log10(max(best.Residual, opt.Tolerance)), 0)), int64(-100*math.Log10(opt.Tolerance)))
		}
	}
	return best, sweeps, ctx.Err()
}
