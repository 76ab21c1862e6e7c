package main

import (
	"bytes"
	"context"
	"database/sql"
	_ "embed"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/shell"
	"github.com/pkdb/pkdb/engine"
)

//go:embed testdata/airports.csv
var airportsCSV []byte

const airportsTable = `CREATE TABLE airports (
  id INT PRIMARY KEY AUTO_INCREMENT, iata CHAR(4), name TEXT, city TEXT, state CHAR(2),
  p POINT NOT NULL, SPATIAL INDEX (p))`

var demoQueries = []struct{ title, query string }{
	{"The ten airports nearest to the Golden Gate Bridge", `SELECT iata, name, ROUND(ST_Distance_Sphere(p, POINT(-122.48, 37.82)) / 1000, 1) AS km
FROM airports ORDER BY ST_Distance_Sphere(p, POINT(-122.48, 37.82)) LIMIT 10`},
	{"How many lie in the box that is Colorado", `SELECT COUNT(*) AS airports FROM airports
WHERE MBRCovers(ST_MakeEnvelope(POINT(-109.05, 37), POINT(-102.05, 41)), p)`},
	{"Those within 25 km of Times Square", `SELECT iata, name, state FROM airports
WHERE ST_Distance_Sphere(p, POINT(-73.99, 40.76)) <= 25000`},
}

func demoCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "demo",
		Short: "Load the US airports into memory, and show queries, plans and timings",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			e, err := engine.OpenInMemory()
			if err != nil {
				return err
			}
			defer func() { err = errors.Join(err, e.Close()) }()
			conn, err := e.DB().Conn(cmd.Context())
			if err != nil {
				return err
			}
			var out bytes.Buffer
			err = demo(cmd.Context(), conn, &out)
			_, writeErr := out.WriteTo(cmd.OutOrStdout())
			return errors.Join(err, writeErr)
		},
	}
}

func demo(ctx context.Context, conn *sql.Conn, out *bytes.Buffer) error {
	loaded, err := loadAirports(ctx, conn)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%s;\n\nLoaded %d US airports (US government data).\n", airportsTable, loaded)
	for _, q := range demoQueries {
		fmt.Fprintf(out, "\n-- %s\n%s;\n\n", q.title, q.query)
		if err := shell.New(conn, out, shell.Options{Format: shell.Table}).Run(ctx, strings.NewReader(q.query)); err != nil {
			return err
		}
		fmt.Fprintln(out)
		if err := shell.New(conn, out, shell.Options{Format: shell.Batch}).Run(ctx, strings.NewReader("EXPLAIN PLAN "+q.query)); err != nil {
			return err
		}
		scan, scanErr := medianTime(ctx, conn, "OFF", q.query)
		tree, treeErr := medianTime(ctx, conn, "ON", q.query)
		if err := errors.Join(scanErr, treeErr); err != nil {
			return err
		}
		fmt.Fprintf(out, "\n%v with the tree, %v with pkd_pushdown = OFF.\n", tree, scan)
	}
	fmt.Fprint(out, "\nNext: 'pkdb serve', and then 'mysql -h 127.0.0.1 -u root main'.\n")
	return nil
}

func loadAirports(ctx context.Context, conn *sql.Conn) (int, error) {
	records, err := csv.NewReader(bytes.NewReader(airportsCSV)).ReadAll()
	if err != nil {
		return 0, err
	}
	var values []any
	for _, r := range records[1:] {
		iata, name, city, state, latitude, longitude := r[0], r[1], r[2], r[3], r[5], r[6]
		values = append(values, iata, name, city, state, longitude, latitude)
	}
	if _, err := conn.ExecContext(ctx, airportsTable); err != nil {
		return 0, err
	}
	rows := strings.Repeat(", (?, ?, ?, ?, POINT(?, ?))", len(records)-1)
	_, err = conn.ExecContext(ctx, "INSERT INTO airports (iata, name, city, state, p) VALUES"+rows[1:], values...)
	return len(records) - 1, err
}

func medianTime(ctx context.Context, conn *sql.Conn, pushdown, query string) (time.Duration, error) {
	_, err := conn.ExecContext(ctx, "SET pkd_pushdown = "+pushdown)
	times := make([]time.Duration, 21)
	for i := 0; i < len(times) && err == nil; i++ {
		start := time.Now()
		_, err = conn.ExecContext(ctx, query)
		times[i] = time.Since(start)
	}
	slices.Sort(times)
	return times[len(times)/2].Round(time.Microsecond), err
}
