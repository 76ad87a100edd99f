package main

import "github.com/spf13/cobra"

// commands lists the commands, in the order of the help.
func commands(a *app) []*cobra.Command {
	return []*cobra.Command{
		newSolveCommand(a),
		newVerifyCommand(a),
		newRelaxCommand(a),
		newCountCommand(a),
		newMarginalsCommand(a),
		newSampleCommand(a),
		newLoopsCommand(a),
		newGenerateCommand(a),
		newConvertCommand(a),
		newHafnianCommand(a),
		newPermanentCommand(a),
		newDrawCommand(a),
		newReproduceCommand(a),
		newVersionCommand(a),
	}
}
