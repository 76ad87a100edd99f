package main

import (
	"bufio"
	"fmt"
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
			if a.json {
				return a.emitJSON(map[string]string{"version": version()})
			}
			return a.emit(func(w *bufio.Writer) error {
				_, err := fmt.Fprintln(w, "dimer version", version())
				return err
			})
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
