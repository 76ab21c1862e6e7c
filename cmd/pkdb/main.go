// Command pkdb serves, queries, loads, checks and copies pkdb databases.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/terminal"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the program at once, which loses no commit either.
	context.AfterFunc(ctx, stop)
	if err := rootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "pkdb:", terminal.Text(err.Error()))
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pkdb",
		Short: "A spatial database that speaks MySQL",
		Long: "pkdb is a spatial database that speaks MySQL.\n\n" +
			"Each setting is read from its flag, or else from a variable such as PKDB_DATA_DIR,\n" +
			"or else from the file that --config names. 'pkdb serve --help' lists them all.",
		SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(demoCommand(), serveCommand(), sqlCommand(), importCommand(), checkCommand(), backupCommand(), versionCommand())
	return root
}
