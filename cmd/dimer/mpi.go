package main

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dimer-go/dimer/internal/base/cluster"
)

// stragglers is how long a rank that has failed waits for the others to stop too.
const stragglers = 2 * time.Second

// ownFlags may differ from rank to rank, as they do not change the work that ranks share.
var ownFlags = []string{"threads", "timeout", "output", "json", "quiet", "timing", "trace", "certificate", "plot"}

// wantsMPI looks for --mpi before the flags are parsed, so that even a mistake in
// them is reported by one rank only.
func wantsMPI(args []string) (wanted bool) {
	for _, arg := range args {
		if arg == "--" {
			break
		} else if value, ok := strings.CutPrefix(arg, "--mpi="); ok {
			wanted, _ = strconv.ParseBool(value)
		} else if arg == "--mpi" {
			wanted = true
		}
	}
	return wanted
}

// runOnCluster is run for one rank of an MPI job. Rank 0 alone prints, and its exit
// status is that of all.
func (a *app) runOnCluster(ctx context.Context, args []string) int {
	work, halt := context.WithCancelCause(ctx)
	defer halt(nil)
	job, err := cluster.Join(func(why string) { halt(errors.New(why)) })
	if err != nil {
		return a.report(fmt.Errorf("--mpi: %w", err))
	}
	stderr := a.stderr
	a.job = job
	if job.Rank() > 0 {
		a.stdout, a.stderr = io.Discard, io.Discard
	}
	status := a.run(cluster.With(work, job), args)
	if status != exitAnswer && !a.begun.Swap(true) {
		// The others may be waiting to hear that this rank is ready.
		_ = cluster.Agree(work, job, otherArguments(job.Rank()))
	}
	switch {
	case status == exitAnswer:
	case job.Rank() == 0 || ctx.Err() != nil:
		job.Halt(fmt.Sprintf("rank %d was interrupted", job.Rank()))
	case status == exitUnknown && a.expired.Load() && work.Err() == nil:
		job.Halt(a.timeoutError().Error())
	default: // Any other failure is met by all ranks, and rank 0 must be left to word it.
	}
	// Rank 0 may take long to write, so the others wait unless they are interrupted.
	patience, giveUp := context.WithCancel(context.Background())
	defer giveUp()
	soon := func() { time.AfterFunc(stragglers, giveUp) }
	context.AfterFunc(ctx, soon)
	if job.Rank() == 0 && status != exitAnswer {
		soon()
	}
	agreed, err := job.Leave(patience, status)
	if err != nil {
		if job.Rank() > 0 {
			fmt.Fprintf(stderr, "dimer: rank %d was interrupted\n", job.Rank())
			status = exitUnknown
		}
		job.Abort(status)
		return status
	}
	return agreed
}

// distributed adds --mpi to a command. The flags that needs names must be "bp".
func (a *app) distributed(cmd *cobra.Command, needs ...string) *cobra.Command {
	cmd.Flags().Bool("mpi", false, "share the work among the ranks of mpiexec; needs a binary built with -tags mpi")
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.job == nil {
			return run(cmd, args)
		}
		for _, name := range needs {
			if cmd.Flag(name).Value.String() != "bp" {
				return fmt.Errorf("--mpi shares out message passing, so it needs --%s bp", name)
			}
		}
		a.flags = cmd.Name()
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			if !slices.Contains(ownFlags, flag.Name) {
				a.flags += fmt.Sprintf(" --%s=%q", flag.Name, flag.Value)
			}
		})
		a.certificate = cmd.Flag("certificate")
		if plot := cmd.Flag("plot"); plot != nil && a.job.Rank() > 0 {
			_ = plot.Value.Set("") // a string takes any value
		}
		a.followCertificate(false)
		return run(cmd, args)
	}
	return cmd
}

// begin is where the ranks first meet: all go on, or all fail. It does nothing
// without --mpi, or a second time.
func (a *app) begin(ctx context.Context, err error) error {
	if a.job == nil || a.begun.Swap(true) {
		return err
	}
	if err := a.agree(ctx, err); err != nil {
		return err
	}
	type orders struct {
		flags       uint32
		certificate bool
	}
	mine := orders{crc32.ChecksumIEEE([]byte(a.flags)), a.certificate != nil && a.certificate.Value.String() != ""}
	all, err := cluster.Gather(ctx, a.job, mine)
	if err != nil {
		return err
	}
	if other := slices.IndexFunc(all, func(o orders) bool { return o.flags != all[0].flags }); other > 0 {
		return otherArguments(other)
	}
	a.followCertificate(all[0].certificate)
	return nil
}

// followCertificate has a rank write a certificate to nowhere, if rank 0 writes one. Only
// that rank writes files, but the fingerprint takes the edges of all.
func (a *app) followCertificate(wanted bool) {
	if a.certificate == nil || a.job.Rank() == 0 {
		return
	}
	path := ""
	if wanted {
		path = os.DevNull
	}
	_ = a.certificate.Value.Set(path) // a string takes any value
}

func otherArguments(rank int) error {
	return fmt.Errorf("rank %d was given other arguments than rank 0", rank)
}

// agree makes all ranks fail if one does, and says which.
func (a *app) agree(ctx context.Context, err error) error {
	if err != nil && a.job.Rank() > 0 {
		err = fmt.Errorf("rank %d: %w", a.job.Rank(), err)
	}
	return cluster.Agree(ctx, a.job, err)
}

// sameFile is sameInput for all the bytes of a file. It does nothing without --mpi.
func (a *app) sameFile(ctx context.Context, path string) (err error) {
	if a.job != nil {
		_, err = a.sameInput(ctx, path, math.MaxInt64)
	}
	return err
}

// sameInput is begin for a command with an input, which must be one file on all
// ranks as far as its size and its first bytes tell. It returns that size.
func (a *app) sameInput(ctx context.Context, path string, bytes int64) (int64, error) {
	if err := a.begin(ctx, nil); err != nil {
		return 0, err
	}
	mark, err := fingerprint(path, bytes)
	if err := a.agree(ctx, err); err != nil {
		return 0, err
	}
	all, err := cluster.Gather(ctx, a.job, mark)
	if other := slices.IndexFunc(all, func(m [2]int64) bool { return m != all[0] }); other > 0 {
		return 0, fmt.Errorf("%s is not the same file on rank %d as on rank 0", path, other)
	}
	return mark[0], err
}

func fingerprint(path string, bytes int64) (sizeAndSum [2]int64, err error) {
	info, err := os.Stat(path)
	switch {
	case path == "-" || err == nil && !info.Mode().IsRegular():
		return sizeAndSum, errors.New("--mpi needs a file that every rank can open, not standard input, a pipe or a folder")
	case err != nil:
		return sizeAndSum, cannotRead(path, err)
	}
	file, err := os.Open(path)
	if err != nil {
		return sizeAndSum, cannotRead(path, err)
	}
	defer file.Close()
	sum := crc32.NewIEEE()
	_, err = io.Copy(sum, io.LimitReader(file, bytes))
	return [2]int64{info.Size(), int64(sum.Sum32())}, cannotRead(path, err)
}
