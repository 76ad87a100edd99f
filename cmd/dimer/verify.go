package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dimer-go/dimer"
)

func newVerifyCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify FILE CERTIFICATE",
		Short: "Check a certificate against a graph, without solving",
		Long: `Check a certificate from "dimer solve --certificate" against a graph: on every
edge, in exact arithmetic, with code that the solvers do not share.

The certificate states the problem and the flags that the graph was read with, so
none need be repeated; the summary shows both. A flag given here replaces the
recorded one. The rows of FILE may be in any order.

The exit status is 0 if the certificate holds, even one which proves that no
matching exists, and 1 if it does not.`,
		Example: `  dimer solve costs.csv --certificate proof.json
  dimer verify costs.csv proof.json`,
		Args: wantArgs("FILE", "CERTIFICATE"),
	}
	input := addInputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if args[0] == "-" && args[1] == "-" {
			return errors.New("only one of FILE and CERTIFICATE can be standard input")
		}
		proof, err := a.readCertificate(cmd.Context(), args[1])
		if err != nil {
			return err
		}
		if err := a.applyRecordedFlags(cmd, proof.Input); err != nil {
			return fmt.Errorf("%s: %w", args[1], err)
		}
		file, err := a.readGraph(cmd.Context(), args[0], input)
		if err != nil {
			return err
		}
		if len(file.Graphs) > 1 {
			return fmt.Errorf("%s holds %d graphs, and a certificate is for one", args[0], len(file.Graphs))
		}
		_, finish := a.progress("verifying")
		result, err := dimer.Verify(cmd.Context(), file.Graph, proof)
		finish()
		if err != nil {
			return a.emitRejection(err)
		}
		return a.emitVerified(&answer{
			Result: result, graph: file.Graph, problem: proof.Problem(), file: file,
			input: givenInputFlags(cmd), seconds: a.seconds(),
		})
	}
	return cmd
}

func (a *app) readCertificate(ctx context.Context, path string) (*dimer.Certificate, error) {
	r, done, err := a.open(path)
	if err != nil {
		return nil, err
	}
	defer done()
	_, finish := a.progress("reading the certificate")
	defer finish()
	proof, err := dimer.ReadCertificate(ctx, r)
	if errors.Is(err, dimer.ErrInvalid) {
		return nil, fmt.Errorf("%s: %w", inputName(path), err)
	}
	return proof, cannotRead(inputName(path), err)
}

func (a *app) emitVerified(ans *answer) error {
	err := a.emit(func(w *bufio.Writer) error {
		switch {
		case a.json:
			ans.writeJSON(w)
		case ans.Status == dimer.Infeasible:
			fmt.Fprintf(w, "verified: %s does not exist\n", describeProblem(ans.problem))
		default:
			fmt.Fprintf(w, "verified: %s costs %v\n", describeProblem(ans.problem), ans.Cost)
		}
		return nil
	})
	if err == nil {
		a.summarize(ans)
	}
	return err
}

// emitRejection returns err, after printing it as a result if it is one.
func (a *app) emitRejection(err error) error {
	if !a.json || !errors.Is(err, dimer.ErrRejected) {
		return err
	}
	return cmp.Or(a.emitJSON(struct {
		Status  string   `json:"status"`
		Valid   bool     `json:"valid"`
		Reason  string   `json:"reason"`
		Seconds *seconds `json:"seconds,omitempty"`
	}{"rejected", false, err.Error(), a.seconds()}), err)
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
		if value == flag.DefValue {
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
		case known.Lookup(name) == nil:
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
