package main

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"time"
)

// postgisSettings favour a load. With a minimal log, a table that is made and
// filled in one transaction is written once, as pkdb's is.
var postgisSettings = []string{
	"shared_buffers=2GB", "maintenance_work_mem=1GB", "max_wal_size=8GB",
	"wal_level=minimal", "max_wal_senders=0", "jit=off", "autovacuum=off",
}

// loadPostGIS has the running server read the file itself. Its table is given
// the types and, unlike pkdb's, has no primary key.
func loadPostGIS(ctx context.Context, db *sql.DB, f file) (usage, error) {
	conn, err := db.Conn(ctx)
	if err != nil {
		return usage{}, err
	}
	defer conn.Close() //nolint:errcheck // it only returns to the pool
	before, err := backendTime(ctx, conn)
	if err != nil {
		return usage{}, err
	}
	start := time.Now()
	_, err = conn.ExecContext(ctx, `BEGIN;
		CREATE TABLE places (id bigint, name text, latitude float8, longitude float8,
			geom geometry(Point, 4326) GENERATED ALWAYS AS (ST_Point(longitude, latitude, 4326)) STORED);
		COPY places (id, name, latitude, longitude) FROM '`+f.path+`' (FORMAT csv, HEADER, FREEZE);
		CREATE INDEX ON places USING gist (geom);
		COMMIT`)
	elapsed := time.Since(start)
	after, afterErr := backendTime(ctx, conn)
	var rows int
	if err = cmp.Or(err, afterErr); err == nil {
		err = conn.QueryRowContext(ctx, "SELECT COUNT(geom) FROM places").Scan(&rows)
	}
	if err != nil {
		return usage{}, err
	}
	if rows != f.rows {
		return usage{}, fmt.Errorf("expected %d rows, and PostGIS has %d", f.rows, rows)
	}
	_, err = conn.ExecContext(ctx, "DROP TABLE places")
	return usage{elapsed: elapsed, processor: after - before}, err
}

// backendTime returns the processor time of the connection's process, from Linux's /proc.
func backendTime(ctx context.Context, conn *sql.Conn) (time.Duration, error) {
	const tick = 10 * time.Millisecond
	var ticks int64
	err := conn.QueryRowContext(ctx, `SELECT split_part(stat, ' ', 14)::bigint + split_part(stat, ' ', 15)::bigint
		FROM pg_read_file('/proc/self/stat') AS stat`).Scan(&ticks)
	return time.Duration(ticks) * tick, err
}
