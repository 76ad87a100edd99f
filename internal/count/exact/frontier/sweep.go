package frontier

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// A layer is the sorted states between two steps, with their values.
type layer[T any] struct {
	keys   []uint64
	values []T
	stride int // items of values per state
}

const (
	layerBytes  = 64 // of a layer's header
	pieceStates = 1 << 13
)

func (l layer[T]) len() int { return len(l.values) / l.stride }

func (l layer[T]) bytes() int64 {
	var item T
	return int64(8*len(l.keys) + int(unsafe.Sizeof(item))*len(l.values))
}

// An arithmetic gives values to states.
type arithmetic[T any] interface {
	// prepare readies a step, and returns the stride of the new layer.
	prepare(from layer[T], moves []move) int
	// add adds up the arcs into a zeroed batch. Several calls may run at once.
	add(to, from layer[T], arcs []arc)
}

// A sweeper makes one layer from another.
type sweeper[T any] struct {
	*Plan
	arithmetic[T]
	opt     exact.Options
	held    int64 // bytes in use besides the layer being made
	mergers []merger
	pieces  [][]layer[T]
	spare   layer[T] // a small spent layer, whose memory the next may take
}

// sweep runs through all the steps from the single empty state. It returns every
// layer if keep is set, and otherwise the last. That is empty if Z = 0.
func sweep[T any](ctx context.Context, p *Plan, one T, a arithmetic[T], keep bool, opt exact.Options) ([]layer[T], error) {
	s := sweeper[T]{Plan: p, arithmetic: a, opt: opt, mergers: make([]merger, min(opt.Workers(), 1024))}
	var set moveSet
	var kept []layer[T]
	var total, done float64
	for i := range p.steps {
		total += p.work(i)
	}
	now := layer[T]{make([]uint64, p.words), []T{one}, 1}
	for i := 0; i < len(p.steps) && now.len() > 0; i++ {
		s.held += now.bytes()
		masks := float64(len(p.steps[i].links)) * float64(32*p.words)
		if err := opt.Afford(float64(s.held) + masks); err != nil {
			return nil, err
		}
		next, err := s.step(ctx, now, set.of(p.steps[i], p.words))
		if err != nil {
			return nil, err
		}
		if keep {
			kept, s.held = append(kept, now), s.held+layerBytes
		} else {
			s.held = 0
			if now.len() < pieceStates {
				s.spare = now
			}
		}
		now, err = s.join(next)
		if err != nil {
			return nil, err
		}
		done += p.work(i)
		opt.Report(done / total)
	}
	return append(kept, now), nil
}

// step fills s.pieces with the batches of the next layer, and returns its stride.
func (s *sweeper[T]) step(ctx context.Context, from layer[T], moves []move) (int, error) {
	stride, pieces := s.prepare(from, moves), 1
	if s.words == 1 && len(s.mergers) > 1 {
		pieces = max(1, min(from.len()/pieceStates, 16*len(s.mergers)))
	}
	s.pieces = slices.Grow(s.pieces[:0], pieces)[:pieces]
	var item T
	state := int64(8*s.words + int(unsafe.Sizeof(item))*stride)
	var states atomic.Int64
	return stride, par.Try(ctx, len(s.mergers), pieces, func(worker, piece int) error {
		m := &s.mergers[worker]
		for m.open(from.keys, s.words, moves, piece, pieces); m.next(); {
			n := len(m.keys) / s.words
			made := states.Add(int64(n))
			if made > math.MaxInt32 {
				return fmt.Errorf("%w: a layer has over 2^31 states", exact.ErrMemory)
			}
			if err := s.opt.Afford(float64(s.held + made*state)); err != nil {
				return err
			}
			var batch layer[T]
			if piece == 0 {
				batch, s.spare = s.spare, batch
			}
			batch = layer[T]{append(batch.keys[:0], m.keys...), append(batch.values[:0], make([]T, n*stride)...), stride}
			s.add(batch, from, m.arcs)
			s.pieces[piece] = append(s.pieces[piece], batch)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		return nil
	})
}

// join empties s.pieces into one layer.
func (s *sweeper[T]) join(stride int) (layer[T], error) {
	var keys, values int
	var bytes int64
	for _, piece := range s.pieces {
		for _, batch := range piece {
			keys, values, bytes = keys+len(batch.keys), values+len(batch.values), bytes+batch.bytes()
		}
	}
	if first := s.pieces[0]; len(first) == 1 && len(first[0].keys) == keys {
		s.pieces[0] = first[:0]
		return first[0], nil
	}
	if err := s.opt.Afford(float64(s.held + 2*bytes)); err != nil {
		return layer[T]{}, err
	}
	whole := layer[T]{make([]uint64, 0, keys), make([]T, 0, values), stride}
	for _, piece := range s.pieces {
		for _, batch := range piece {
			whole.keys, whole.values = append(whole.keys, batch.keys...), append(whole.values, batch.values...)
		}
	}
	clear(s.pieces)
	return whole, nil
}
