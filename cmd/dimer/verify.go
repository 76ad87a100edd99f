package main

import (
	"bufio"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/check/certificate"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
)

func newVerifyCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify FILE CERTIFICATE",
		Short: "Check a certificate against a graph, without solving",
		Long: `Check a certificate from "dimer solve --certificate" against a graph: on every
edge, in exact arithmetic, with code that the solvers do not share.

The certificate states the problem and the flags that the graph was read with, so
none need be repeated; the verdict names both. A flag given here replaces the
recorded one. The rows of FILE may be in any order.

The exit status is 0 if the certificate holds, even one which proves that no
matching exists, and 1 if it does not.`,
		Example: `  dimer solve costs.csv --certificate proof.json
  dimer verify costs.csv proof.json`,
		Args: wantArgs("FILE", "CERTIFICATE"),
	}
	input := addInputFlags(cmd)
	capacity := cmd.Flags().String("capacity", "", "also check that the certificate is for the capacities in `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if args[0] == "-" && args[1] == "-" {
			return errors.New("only one of FILE and CERTIFICATE can be standard input")
		}
		ans, err := a.verify(cmd, args[0], args[1], input)
		if err == nil && *capacity != "" {
			err = a.compareCapacities(cmd.Context(), *capacity, ans)
		}
		switch {
		case errors.Is(err, dimer.ErrRejected):
			return a.emitRejection(err, givenInputFlags(cmd))
		case err != nil:
			return err
		}
		if err := a.poolLines(cmd.Context(), ans); err != nil {
			return err
		}
		return a.emitVerified(ans)
	}
	return cmd
}

// verify reads the recorded flags, then the graph, and only then the proof, whose
// size the graph limits.
func (a *app) verify(cmd *cobra.Command, graphPath, proofPath string, input *graphio.Options) (*answer, error) {
	ctx := cmd.Context()
	if err := a.sameFile(ctx, proofPath); err != nil {
		return nil, err
	}
	r, done, err := a.open(proofPath)
	if err != nil {
		return nil, err
	}
	defer done()
	head := newRewinder(r)
	defer head.close()
	recorded, later, err := certificate.ReadInput(ctx, head)
	if err != nil {
		return nil, inCertificate(proofPath, err)
	}
	if err := a.applyRecordedFlags(cmd, recorded); err != nil {
		return nil, fmt.Errorf("%s: %w", inputName(proofPath), err)
	}
	unlimited := *input
	unlimited.MaxCost = nil
	var file *graphio.File
	if later && a.job != nil {
		file, err = a.readWhole(ctx, graphPath, &unlimited)
		if err == nil {
			a.workAlone(cmd, "ranks share the check only of a certificate of version 1")
		}
	} else {
		file, err = a.readShare(cmd, graphPath, &unlimited, dimer.Exact)
	}
	if err != nil {
		return nil, err
	}
	if len(file.Graphs) > 1 {
		return nil, fmt.Errorf("%s holds %d graphs, and a certificate is for one", graphPath, len(file.Graphs))
	}
	_, finish := a.progress("verifying")
	defer finish()
	proof, err := dimer.ReadCertificateFor(ctx, head.again(), file.Graph)
	if err != nil {
		return nil, inCertificate(proofPath, err)
	}
	takeCertifiedRules(file.Graph, proof, input.MaxCost, cmd.Flags().Changed("avoid"))
	a.doneReading()
	result, err := dimer.Verify(ctx, file.Graph, proof)
	if err != nil {
		return nil, err
	}
	return &answer{
		Result: result, graph: file.Graph, problem: proof.Problem(), file: file, input: givenInputFlags(cmd), seconds: a.seconds(),
		avoided: len(proof.Avoided(file.Graph)),
	}, nil
}

// inCertificate adds the name of the file to an error in reading it.
func inCertificate(path string, err error) error {
	if errors.Is(err, dimer.ErrInvalid) {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	return cannotRead(inputName(path), err)
}

func (a *app) emitVerified(ans *answer) error {
	err := a.emit(func(w *bufio.Writer) error {
		if a.json {
			ans.writeJSON(a, w)
		} else {
			fmt.Fprintln(w, ans.verdict())
		}
		return nil
	})
	if err == nil {
		a.summarize(ans)
	}
	return err
}

// verdict says all that a certificate chose: the flags, the problem and the tolerance.
func (ans *answer) verdict() string {
	line := "verified: "
	if len(ans.input) > 0 {
		line += "read with " + spellFlags(ans.input) + ", "
	}
	if ans.avoided > 0 {
		line += "without the " + counted(ans.avoided, "pair", "pairs") + " that the certificate lists to avoid, "
	}
	if ans.problem.Capacity != nil {
		line += "with the capacities that the certificate lists, "
	}
	if ans.Status == dimer.Infeasible {
		return line + describeProblem(ans.problem) + " does not exist"
	}
	in := (*instance.Handle)(ans.graph).Stored()
	if usual := decimal.New(int64(in.N/2), in.Exp()); ans.Tolerance.Cmp(dimer.Number(usual)) > 0 {
		line += fmt.Sprintf("to within %v, by an earlier release's distances, ", ans.Tolerance)
	}
	line += fmt.Sprintf("%s costs %v", describeProblem(ans.problem), ans.Cost)
	if ans.Objective != nil {
		line += fmt.Sprintf(", and %v with the penalties", ans.Objective)
	}
	if ans.Worst != nil {
		line += fmt.Sprintf(", and %v in its worst pair", ans.Worst)
	}
	return line
}

// spellFlags quotes any value that could pass for more than one.
func spellFlags(flags map[string]string) string {
	var words []string
	for _, name := range slices.Sorted(maps.Keys(flags)) {
		value := flags[name]
		if quoted := strconv.Quote(value); quoted != `"`+value+`"` || value == "" || strings.Contains(value, " ") {
			value = quoted
		}
		words = append(words, "--"+name+"="+value)
	}
	return strings.Join(words, " ")
}

// emitRejection returns the flaw, after printing it as a result under --json.
func (a *app) emitRejection(flaw error, input map[string]string) error {
	if a.json {
		err := a.emitJSON(struct {
			Status  string            `json:"status"`
			Valid   bool              `json:"valid"`
			Reason  string            `json:"reason"`
			Input   map[string]string `json:"input"`
			Seconds *seconds          `json:"seconds,omitempty"`
		}{"rejected", false, flaw.Error(), input, a.seconds()})
		if err != nil {
			return err
		}
	}
	if len(input) > 0 {
		return fmt.Errorf("%w (read with %s)", flaw, spellFlags(input))
	}
	return flaw
}

// inputFlags returns a fresh set of the flags that say how a graph is read.
func inputFlags() *pflag.FlagSet {
	cmd := new(cobra.Command)
	addInputFlags(cmd)
	return cmd.Flags()
}

// givenInputFlags returns the input flags that are set, as they would be typed.
func givenInputFlags(cmd *cobra.Command) map[string]string {
	given := map[string]string{}
	inputFlags().VisitAll(func(known *pflag.Flag) {
		flag := cmd.Flags().Lookup(known.Name)
		value := flag.Value.String()
		if value == flag.DefValue || flag.Name == "avoid" { // a certificate holds those pairs, and needs no file
			return
		}
		if _, isList := flag.Value.(pflag.SliceValue); isList {
			value = value[1 : len(value)-1] // the brackets
		}
		given[flag.Name] = value
	})
	return given
}

// applyRecordedFlags sets the input flags that the user has not. A certificate
// can set no other flag.
func (a *app) applyRecordedFlags(cmd *cobra.Command, recorded map[string]string) error {
	known := inputFlags()
	var applied []string
	for _, name := range slices.Sorted(maps.Keys(recorded)) {
		switch {
		case known.Lookup(name) == nil || name == "avoid": // a certificate must not make us open files
			a.notef("ignoring %.40q in the certificate's record of how the graph was read", name)
		case !cmd.Flags().Changed(name):
			if err := cmd.Flags().Set(name, recorded[name]); err != nil {
				return err
			}
			applied = append(applied, fmt.Sprintf("--%s=%s", name, recorded[name]))
		}
	}
	if len(applied) > 0 {
		a.notef("reading the graph as the certificate records: %q", strings.Join(applied, " "))
	}
	return nil
}
