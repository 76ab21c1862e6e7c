package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/go-sql-driver/mysql"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pkdb/pkdb/bench/internal/daemon"
	"github.com/pkdb/pkdb/bench/internal/mariadb"
	"github.com/pkdb/pkdb/bench/internal/postgis"
	"github.com/pkdb/pkdb/bench/internal/program"
)

// A system is a server that has the tables places and probes, and the others that its workloads need.
type system struct {
	name string
	// db prepares statements, and text sends them as they are.
	db, text *sql.DB
	close    func() error

	// opening is how long pkdb takes to reopen, or PostGIS to build its index.
	opening time.Duration
	// disk is the bytes that places takes, with its indexes.
	disk     int64
	resident func() int64
}

// A loadJob says what the systems are to be filled with.
type loadJob struct {
	dir  string
	data *places
	// globe is places on SRID 4326, and unclustered is PostGIS's in order of id.
	globe, unclustered, listings, shops bool
}

const probeCount = 10_000

func (j loadJob) file(table string) string { return filepath.Join(j.dir, table+".csv") }

func (j loadJob) writeFiles() error {
	r := rand.New(rand.NewPCG(0, 0))
	probes := make([]float64, 2*min(probeCount, j.data.len()/10))
	for i := 0; i < len(probes); i += 2 {
		probes[i], probes[i+1] = j.data.near(r)
	}
	if j.listings {
		if err := j.writeListings(); err != nil {
			return err
		}
	}
	if j.shops {
		if err := j.writeShops(); err != nil {
			return err
		}
	}
	return errors.Join(writeCSV(j.file("places"), j.data.coords), writeCSV(j.file("probes"), probes))
}

func writeCSV(path string, coords []float64) error {
	return writeLines(path, len(coords)/2, func(id int) string {
		return fmt.Sprintf("%d,%s,POINT(%v %v)", id, nameOf(id), coords[2*id-2], coords[2*id-1])
	})
}

func execAll(ctx context.Context, db *sql.DB, statements ...string) error {
	for _, statement := range statements {
		if _, err := db.ExecContext(ctx, statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}

func createInMySQL(table, srid string) string {
	return "CREATE TABLE " + table + " (id BIGINT PRIMARY KEY, name VARCHAR(40) NOT NULL, at POINT NOT NULL" + srid + ", SPATIAL INDEX (at))"
}

var listingsInMySQL = createListings("POINT NOT NULL", ", KEY (owner), SPATIAL INDEX (at)")

func (j loadJob) startPkdb(ctx context.Context, binary string) (*system, error) {
	data := filepath.Join(j.dir, "pkdb")
	command := func(args ...string) error {
		if output, err := exec.CommandContext(ctx, binary, append(args, "--data-dir", data)...).CombinedOutput(); err != nil {
			return fmt.Errorf("pkdb %s: %w\n%s", args[0], err, output)
		}
		return nil
	}
	load := func(table, from, srid string) error {
		return errors.Join(command("sql", "-e", createInMySQL(table, " SRID "+srid)),
			command("import", "--table", table, "--columns", "id,name,at", "--wkt", "at", "--srid", srid, j.file(from)))
	}
	port, err := daemon.FreePort()
	if err != nil {
		return nil, err
	}
	s := &system{name: "pkdb"}
	if s.db, err = sql.Open("mysql", "root@tcp(127.0.0.1:"+port+")/main"); err != nil {
		return nil, err
	}
	var server *daemon.Daemon
	s.text, s.resident = s.db, func() int64 { return residentBytes(server.Process.Pid) }
	s.close = func() error {
		defer server.Stop(syscall.SIGTERM)
		return s.db.Close()
	}
	serve := func() (err error) {
		server, err = program.Serve(ctx, binary, data, "127.0.0.1:"+port, "--cache-size", "2GiB")
		return err
	}

	if err := load("places", "places", "0"); err != nil {
		return s, err
	}
	s.disk = directoryBytes(data)
	start := time.Now()
	if err := serve(); err != nil {
		return s, err
	}
	s.opening = time.Since(start)
	fmt.Printf("pkdb's resident memory on opening: %d MiB\n", s.resident()>>20)
	s.db.SetMaxIdleConns(0)
	server.Stop(syscall.SIGTERM)
	if err = load("probes", "probes", "0"); err == nil && j.globe {
		err = load("globe", "places", "4326")
	}
	if err == nil && j.listings {
		err = errors.Join(command("sql", "-e", strings.Join(listingsInMySQL, ";")),
			command("import", "--table", "owners", "--columns", "id,name,verified", j.file("owners")),
			command("import", "--table", "listings", "--columns", "id,kind,owner,price,name,at", "--wkt", "at", "--srid", "0", j.file("listings")))
	}
	if err == nil && j.shops {
		err = errors.Join(command("sql", "-e", strings.Join(createShops, ";")), command("import", "--table", "shops", "--columns", "id,name,latitude,longitude", j.file("shops")))
	}
	if err != nil {
		return s, err
	}
	return s, serve()
}

func directoryBytes(dir string) (total int64) {
	_ = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, _ error) error {
		if info, err := entry.Info(); err == nil && !entry.IsDir() {
			total += info.Size()
		}
		return nil
	})
	return total
}

// residentBytes returns 0 where there is no /proc.
func residentBytes(pid int) int64 {
	var size, pages int64
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	_, _ = fmt.Sscan(string(statm), &size, &pages)
	return pages * int64(os.Getpagesize())
}

func (j loadJob) startPostGIS(ctx context.Context) (*system, error) {
	server, err := postgis.Start(ctx, "shared_buffers=2GB", "maintenance_work_mem=1GB", "max_wal_size=16GB", "work_mem=64MB", "jit=off")
	if err != nil {
		return nil, err
	}
	s := &system{name: "PostGIS", db: server.DB, close: server.Close}
	if s.text, err = sql.Open("pgx", server.DSN+"&default_query_exec_mode=simple_protocol"); err != nil {
		return s, err
	}
	s.close = func() error { return errors.Join(s.text.Close(), server.Close()) }
	load := func(table, from, typ string, clustered bool) (indexing time.Duration, err error) {
		err = execAll(ctx, s.db, "CREATE TABLE "+table+" (id bigint, name varchar(40) NOT NULL, at "+typ+" NOT NULL)")
		if err == nil {
			err = errors.Join(copyIn(ctx, s.db, table, j.file(from)), execAll(ctx, s.db, "ALTER TABLE "+table+" ADD PRIMARY KEY (id)"))
		}
		start := time.Now()
		err = errors.Join(err, execAll(ctx, s.db, "CREATE INDEX "+table+"_at ON "+table+" USING gist (at)"))
		if indexing = time.Since(start); clustered {
			err = errors.Join(err, execAll(ctx, s.db, "CLUSTER "+table+" USING "+table+"_at"))
		}
		return indexing, errors.Join(err, execAll(ctx, s.db, "VACUUM ANALYZE "+table))
	}
	const plane, sphere = "geometry(Point)", "geography(Point)"
	if s.opening, err = load("places", "places", plane, true); err == nil {
		_, err = load("probes", "probes", plane, false)
	}
	if err == nil && j.globe {
		_, err = load("globe", "places", sphere, true)
	}
	if err == nil && j.unclustered {
		_, err = load("unclustered", "places", plane, false)
	}
	if err == nil && j.listings {
		err = errors.Join(execAll(ctx, s.db, createListings(plane+" NOT NULL", "")...),
			copyIn(ctx, s.db, "owners", j.file("owners")), copyIn(ctx, s.db, "listings", j.file("listings")),
			execAll(ctx, s.db, "CREATE INDEX ON listings (owner)", "CREATE INDEX ON listings USING gist (at)", "VACUUM ANALYZE listings, owners"))
	}
	if err == nil && j.shops {
		err = errors.Join(execAll(ctx, s.db, createShops[0]), copyIn(ctx, s.db, "shops", j.file("shops")), execAll(ctx, s.db, createShops[1], "VACUUM ANALYZE shops"))
	}
	if err != nil {
		return s, err
	}
	return s, errors.Join(execAll(ctx, s.db, "CHECKPOINT"), s.db.QueryRowContext(ctx, "SELECT pg_total_relation_size('places')").Scan(&s.disk))
}

func copyIn(ctx context.Context, db *sql.DB, table, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	conn, err := db.Conn(ctx)
	if err != nil {
		return errors.Join(err, file.Close())
	}
	err = conn.Raw(func(driver any) error {
		_, err := driver.(*stdlib.Conn).Conn().PgConn().CopyFrom(ctx, file, "COPY "+table+" FROM STDIN (FORMAT csv)")
		return err
	})
	return errors.Join(err, conn.Close(), file.Close())
}

func (j loadJob) startMariaDB(ctx context.Context) (*system, error) {
	server, address, err := mariadb.Start(ctx, j.dir, "--innodb-buffer-pool-size=2G", "--innodb-log-file-size=1G")
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("mysql", "root@tcp("+address+")/test")
	if err != nil {
		server.Stop(os.Kill)
		return nil, err
	}
	s := &system{name: "MariaDB", db: db, text: db, close: func() error {
		defer server.Stop(os.Kill) // its data is of no further use
		return db.Close()
	}}
	load := func(table, columns string) error {
		mysql.RegisterLocalFile(j.file(table))
		return execAll(ctx, db, "LOAD DATA LOCAL INFILE '"+strings.ReplaceAll(j.file(table), "'", "''")+
			"' INTO TABLE "+table+" FIELDS TERMINATED BY ',' "+columns, "ANALYZE TABLE "+table)
	}
	const point = "@at) SET at = ST_GeomFromText(@at)"
	if err = errors.Join(execAll(ctx, db, createInMySQL("places", "")), load("places", "(id, name, "+point)); err == nil && j.listings {
		err = errors.Join(execAll(ctx, db, listingsInMySQL...), load("owners", ""), load("listings", "(id, kind, owner, price, name, "+point))
	}
	if err == nil && j.shops {
		err = errors.Join(execAll(ctx, db, createShops[0]), load("shops", ""), execAll(ctx, db, createShops[1], "ANALYZE TABLE shops"))
	}
	return s, err
}
