package main

import "github.com/spf13/cobra"

func newPermanentCommand(a *app) *cobra.Command {
	c := &matrixCommand{app: a, permanent: true}
	return c.attach(&cobra.Command{
		Use:   "permanent MATRIX",
		Short: "Compute the permanent of a square matrix",
		Long: `Compute the permanent of a square matrix: its determinant without the signs.
The time doubles with every row.

` + matrixHelp,
		Example: `  dimer permanent unitary.npy
  dimer permanent --json matrix.csv`,
	})
}
