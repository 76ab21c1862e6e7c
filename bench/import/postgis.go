package main

import (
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
func loadPostGIS(ctx context.Context, db *sql.DB, f file) (time.Duration, error) {
	start := time.Now()
	_, err := db.ExecContext(ctx, `BEGIN;
		CREATE TABLE places (id bigint, name text, latitude float8, longitude float8,
			geom geometry(Point, 4326) GENERATED ALWAYS AS (ST_Point(longitude, latitude, 4326)) STORED);
		COPY places (id, name, latitude, longitude) FROM '`+f.path+`' (FORMAT csv, HEADER, FREEZE);
		CREATE INDEX ON places USING gist (geom);
		COMMIT`)
	elapsed := time.Since(start)
	var rows int
	if err == nil {
		err = db.QueryRowContext(ctx, "SELECT COUNT(geom) FROM places").Scan(&rows)
	}
	if err != nil {
		return 0, err
	}
	if rows != f.rows {
		return 0, fmt.Errorf("expected %d rows, and PostGIS has %d", f.rows, rows)
	}
	_, err = db.ExecContext(ctx, "DROP TABLE places")
	return elapsed, err
}
