package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

func newVersionCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  dimer version --json",
		Args:    wantArgs(),
		RunE: func(*cobra.Command, []string) error {
			return a.emitLine("dimer version "+version(), map[string]string{"version": version()})
		},
	}
}

// version returns the module's version, as the Go tool stamped it.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
