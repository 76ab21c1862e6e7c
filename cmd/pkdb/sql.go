package main

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/shell"
	"github.com/pkdb/pkdb/cmd/pkdb/internal/terminal"
)

func sqlCommand() *cobra.Command {
	var statements []string
	var opts shell.Options
	cmd := &cobra.Command{
		Use:   "sql",
		Short: "Run SQL from -e, from standard input or at a prompt",
		Long: "Run SQL from -e, from standard input or at a prompt. A script stops at its first error.\n" +
			"Results are tables on a terminal, and tab-separated otherwise.",
		Example: "  pkdb sql --data-dir data < dump.sql\n" +
			"  pkdb sql --data-dir data --format geojson -e 'SELECT * FROM places' > places.geojson",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			ctx := cmd.Context()
			t, err := openTarget(cmd)
			if err != nil {
				return err
			}
			defer t.close(&err)
			conn, err := t.db.Conn(ctx)
			if err != nil {
				return err
			}
			watched := terminal.Is(os.Stdout)
			if watched {
				opts.Format, opts.Status = cmp.Or(opts.Format, shell.Table), terminal.Guard(os.Stderr)
			}
			sh := shell.New(conn, terminal.Guard(os.Stdout), opts)
			switch {
			case len(statements) > 0:
				for i := 0; i < len(statements) && err == nil; i++ {
					err = sh.Run(ctx, strings.NewReader(statements[i]))
				}
				return err
			case watched && terminal.Is(os.Stdin):
				return sh.Prompt(ctx, t.db, historyFile())
			}
			return sh.Run(ctx, interruptible(ctx, os.Stdin))
		},
	}
	addTarget(cmd)
	flags := cmd.Flags()
	flags.StringArrayVarP(&statements, "execute", "e", nil, "run these `statements` and leave")
	flags.Var(&opts.Format, "format", "csv, tsv, json, geojson, table, vertical or batch")
	flags.BoolVar(&opts.Raw, "raw", false, "write text as it is, even where a spreadsheet would run it as a formula")
	return cmd
}

func historyFile() string {
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".pkdb_history")
}

// interruptible returns a reader of r that fails once ctx ends, even while r blocks.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(context.Cause(ctx)) })
	go func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}
