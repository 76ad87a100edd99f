package main

import "github.com/spf13/cobra"

// commands lists the commands, in the order of the help.
func commands(a *app) []*cobra.Command {
	return []*cobra.Command{
		a.distributed(newSolveCommand(a), "method", "lp"),
		newVerifyCommand(a),
		a.distributed(newRelaxCommand(a), "lp"),
		a.distributed(newCountCommand(a)),
		newMarginalsCommand(a),
		newSampleCommand(a),
		newLoopsCommand(a),
		newGenerateCommand(a),
		newConvertCommand(a),
		a.distributed(newHafnianCommand(a)),
		a.distributed(newPermanentCommand(a)),
		newDrawCommand(a),
		a.distributed(newReproduceCommand(a)),
		newVersionCommand(a),
	}
}
