package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"slices"
)

// boastName is that of a 30-byte file whose header claims two billion vertices.
const boastName = "huge-header"

func (b *bench) readInstances() []instance {
	boast := instance{name: boastName, format: dimacs, write: func(_ context.Context, text *bufio.Writer, _ uint64) error {
		put(text, "p edge 2000000000 1\ne 1 2 100\n")
		return nil
	}}
	return slices.Concat(b.tenfold(dimacs), b.tenfold(csv), []instance{boast})
}

// tenfold returns two files of a format, the second with ten times the rows.
func (b *bench) tenfold(format string) []instance {
	n, family := b.scale(100_000, 100), format[1:]
	return []instance{randomInstance(family, format, n, 5*n, 0), randomInstance(family, format, 10*n, 50*n, 0)}
}

// read times reading alone. The readers must agree on the sum of all costs.
func (b *bench) read(ctx context.Context, list []instance) error {
	if last := list[len(list)-1]; last.name == boastName {
		list = list[:len(list)-1]
		b.refusal(ctx, last)
	}
	lemon, err := b.lemon(ctx)
	if err != nil {
		return err
	}
	lemon.command = append(lemon.command, "--read")
	if err := b.buildGo(ctx, "bench/internal/readonly"); err != nil {
		return err
	}
	c, err := b.compare(ctx, list, append(b.ours(b.program("readonly")), lemon), sameCost)
	if err != nil {
		return err
	}
	b.print("Read time, in seconds:", c.table(readSeconds))
	b.print("Peak memory, in MB:", c.table(peakMB))
	for _, format := range []string{dimacs, csv} {
		pair := b.tenfold(format)
		b.growth(c, pair[0], pair[1], readSeconds)
	}
	return b.throughput(c)
}

func (b *bench) throughput(c comparison) error {
	t := table{c.header()[:1+len(c.solvers)]}
	for i, in := range c.instances {
		info, err := os.Stat(in.path)
		if err != nil {
			return err
		}
		var rates []float64
		for _, s := range c.results[i] {
			rates = append(rates, float64(info.Size())/1e6/s.median(readSeconds))
		}
		t = append(t, numbers(in.name, rates...))
	}
	b.print("Throughput, in MB/s:", t)
	return nil
}

// refusal measures what it costs the real binary to turn a file down.
func (b *bench) refusal(ctx context.Context, in instance) {
	const badInput = 2
	var runs series
	for range b.runs {
		run, err := b.launch(ctx, b.dimer("solve")[0], in, b.timeout)
		if err == nil && run.status != badInput {
			err = fmt.Errorf("exit status %d, not %d", run.status, badInput)
		}
		if err != nil {
			b.fail(in, err)
			return
		}
		runs = append(runs, run)
	}
	b.print("Refusing a 30-byte file that claims 2,000,000,000 vertices:", table{
		{"instance", "process seconds", "peak MB"},
		numbers(in.name, runs.median(wallSeconds), runs.median(peakMB)),
	})
}
