package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/pkdb/pkdb/engine"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version of this program",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var version string
			if info, ok := debug.ReadBuildInfo(); ok {
				version = info.Main.Version
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "pkdb %s (speaks MySQL %s; %s %s/%s)\n",
				cmp.Or(version, "(devel)"), engine.ServerVersion, runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
