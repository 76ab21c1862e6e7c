package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Verify a data directory, and fail if it is damaged",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := config.Load(cmd.Flags())
			if err != nil {
				return err
			}
			err = engine.Check(cmd.Context(), c.DataDir, cmd.OutOrStdout(), engine.WithConfig(c), engine.WithLogger(newLogger(cmd, c)))
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), "no damage found")
			}
			return err
		},
	}
	addSettings(cmd, "data-dir", "config")
	return cmd
}

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup DEST",
		Short: "Copy a database, as it is at one moment, to a new data directory",
		Long: "Copy a database, as it is at one moment, to DEST, a new data directory on this machine.\n" +
			"With --dsn, the server goes on taking writes meanwhile.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			source, err := openTarget(cmd, engine.MustExist())
			if err != nil {
				return err
			}
			defer source.close(&err)
			if err = engine.Backup(cmd.Context(), source.db, args[0]); err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), "backed up to", args[0])
			}
			return err
		},
	}
	addTarget(cmd)
	return cmd
}
