package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/cmd/pkdb/internal/importer"
	"github.com/pkdb/pkdb/cmd/pkdb/internal/terminal"
)

func importCommand() *cobra.Command {
	var opts importer.Options
	cmd := &cobra.Command{
		Use:   "import [FILE]",
		Short: "Load a CSV, TSV or GeoJSON file into a new or existing table",
		Long: "Load a CSV, TSV or GeoJSON file, which may be gzipped, into a new or existing table.\n" +
			"With no FILE, or with -, read standard input. An import is all or nothing.\n" +
			"It works out the format, the types and the coordinates; flags override each guess.",
		Example: "  pkdb import --data-dir data --table airports airports.csv\n" +
			"  pkdb import --data-dir data --table stars --index x,y,z stars.csv.gz",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			input := os.Stdin
			if len(args) == 1 && args[0] != "-" {
				if input, err = os.Open(args[0]); err != nil {
					return err
				}
				defer input.Close() //nolint:errcheck // it was only read
				if !cmd.Flags().Changed("table") {
					opts.Table, _, _ = strings.Cut(filepath.Base(args[0]), ".")
				}
			} else if len(args) == 0 && terminal.Is(input) {
				return errors.New("name a file to import, or pipe one in")
			}
			if opts.Table == "" {
				return errors.New("name the table with --table")
			}
			opts.SkipBadRows = opts.SkipBadRows || opts.Rejects != ""
			if err := runImport(cmd, input, opts); err != nil {
				return fmt.Errorf("%s: %w", input.Name(), err)
			}
			return nil
		},
	}
	addTarget(cmd)
	addImportFlags(cmd.Flags(), &opts)
	return cmd
}

func runImport(cmd *cobra.Command, input *os.File, opts importer.Options) (err error) {
	progress := terminal.NewProgress(os.Stderr)
	defer progress.Clear()
	if terminal.Is(os.Stderr) {
		opts.Progress = progress.Update
	}
	// The file comes first, so that one that cannot be read makes no directory.
	file, err := importer.Survey(cmd.Context(), input, opts)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	t, err := openTarget(cmd)
	if err != nil {
		return err
	}
	defer t.close(&err)
	report, err := file.Load(cmd.Context(), t.db)
	if report != nil {
		progress.Clear()
		_, writeErr := io.WriteString(terminal.Guard(os.Stdout), report.String())
		err = errors.Join(err, writeErr)
	}
	return err
}

func addImportFlags(flags *pflag.FlagSet, o *importer.Options) {
	flags.SortFlags = false
	flags.StringVar(&o.Table, "table", "", "the table to create or append to (default: the file's `name`)")
	flags.StringVar(&o.Database, "database", "", "the `name` of its database (default: main, or that of --dsn)")

	flags.StringVar(&o.Axes[dataset.Latitude], "lat", "", "the `column` of latitudes")
	flags.StringVar(&o.Axes[dataset.Longitude], "lon", "", "the `column` of longitudes")
	flags.StringVar(&o.Axes[dataset.X], "x", "", "the `column` of planar x")
	flags.StringVar(&o.Axes[dataset.Y], "y", "", "the `column` of planar y")
	flags.StringVar(&o.WKT, "wkt", "", "the `column` of geometries, as WKT or GeoJSON")
	flags.Func("srid", "the coordinates' `SRID`; 0 is planar", func(s string) error {
		n, err := strconv.ParseUint(s, 10, 32)
		o.SRID = new(uint32(n))
		return err
	})
	flags.StringVar(&o.GeometryColumn, "geometry-column", "", "the `name` of the table's geometry column (default: geom)")
	flags.BoolVar(&o.NoGeometry, "no-geometry", false, "make no geometry")

	flags.Func("index", "make a Pkd index on these numeric `columns`, such as x,y,z; may be repeated", func(s string) error {
		o.Indexes = append(o.Indexes, strings.Split(s, ","))
		return nil
	})
	flags.StringSliceVar(&o.PrimaryKey, "primary-key", nil, "make these `columns` the primary key, in place of a new row_id")
	flags.StringArrayVar(&o.Types, "type", nil, "set a `column=TYPE`, such as zip=CHAR(5); may be repeated")
	flags.StringSliceVar(&o.Ignore, "ignore", nil, "leave out these `columns`")
	flags.StringArrayVar(&o.Nulls, "null", nil, "read this `text` as NULL, as an empty field is; may be repeated")

	flags.StringVar(&o.Format, "format", "", "the format's `name`: csv, tsv or geojson")
	flags.StringVar(&o.Encoding, "encoding", "", "the encoding's `name`, such as utf-8, windows-1251 or shift_jis")
	flags.Func("delimiter", "the `character` between fields, or tab", func(s string) error {
		if s == "tab" || s == `\t` {
			s = "\t"
		}
		if len(s) != 1 {
			return errors.New("expected one ASCII character, or tab")
		}
		o.Delimiter = s[0]
		return nil
	})
	flags.Func("decimal", "the decimal `mark`: a point or a comma", func(s string) error {
		if s != "." && s != "," {
			return errors.New("expected . or ,")
		}
		o.Decimal = s[0]
		return nil
	})
	flags.Func("skip-lines", "the `number` of lines above the header", func(s string) error {
		n, err := strconv.ParseUint(s, 10, 16)
		o.SkipLines = new(int(n))
		return err
	})
	flags.StringSliceVar(&o.Columns, "columns", nil, "the `names` of the columns, for a file with no header")

	flags.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "import the good rows, and write the bad ones to TABLE.rejects.csv")
	flags.StringVar(&o.Rejects, "rejects", "", "skip bad rows, and write them to this new `file`")
}
