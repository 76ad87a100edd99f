package edgescan

import (
	"sync"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/read/text"
)

// maxThreads bounds the blocks in flight. Beyond it, reading and merging them
// takes longer than scanning.
const maxThreads = 8

// A Sink takes the lines of a file in order.
type Sink struct {
	// Run takes plain lines, the first of which has the given number, and must
	// not keep their slices. If it declines them, they go to Line.
	Run func(r Run, line int) bool
	// Line takes any other line.
	Line func(text []byte, line int) error
}

// Stream hands the remaining lines to the sink, on the calling goroutine. Other
// threads only scan, so neither the result nor an error depends on how many
// there are; 0 means all. To read a byte range, give lines an [io.SectionReader]
// cut at line ends.
func (s Syntax) Stream(lines *text.Lines, threads int, sink Sink) error {
	type slot struct {
		batch
		scanned sync.WaitGroup
	}
	ring := make([]slot, 2*par.Workers(threads, maxThreads)-1)
	for started, merged, more := 0, 0, true; ; merged++ {
		for ; more && started < merged+len(ring); started++ {
			b := &ring[started%len(ring)]
			b.Text = lines.Block(b.Text)
			more = len(b.Text) > 0
			if !more {
				break
			}
			if len(ring) == 1 {
				s.scan(&b.batch)
			} else {
				b.scanned.Go(func() { s.scan(&b.batch) })
			}
		}
		if merged == started {
			return lines.Err()
		}
		b := &ring[merged%len(ring)]
		b.scanned.Wait()
		if err := b.deliver(lines, sink); err != nil {
			return err
		}
	}
}

func (b *batch) deliver(lines *text.Lines, sink Sink) error {
	edge, offset := 0, 0
	for _, g := range append(b.gaps, gap{len(b.U), len(b.Text), len(b.Text)}) {
		run := Run{b.U[edge:g.edges], b.V[edge:g.edges], b.Units[edge:g.edges], b.Places[edge:g.edges], b.Text[offset:g.start]}
		if len(run.U) > 0 && sink.Run(run, lines.Number+1) {
			lines.Number += len(run.U)
			offset = g.start
		}
		for rest := b.Text[offset:g.end]; len(rest) > 0; {
			var line []byte
			line, rest = text.CutLine(rest)
			lines.Number++
			if err := sink.Line(line, lines.Number); err != nil {
				return err
			}
		}
		edge, offset = g.edges, g.end
	}
	return nil
}
