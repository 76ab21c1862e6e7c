package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A workload is one statement, as each system's users would write it.
type workload struct {
	name           string
	mysql, postgis string
	// mariaDB replaces mysql there. It is "-" if MariaDB cannot run the statement.
	mariaDB string
	// args draws the values of the placeholders.
	args func(*draw) []any
	// asText sends the values in the statement's text.
	asText bool
	// connections above 1 make throughput the measure, in place of latency.
	connections int
	// exact says that PostGIS's boxes are not rounded.
	exact bool
	// affects is the number of rows that a write must report. MySQL counts twice those that an upsert changes.
	affects int64
	// movers is the number of other connections that move points all the while,
	// and makes the 99th percentile the measure.
	movers int
}

// A draw is the source of one connection's arguments.
type draw struct {
	*rand.Rand
	data *places
}

func (d *draw) point() []any {
	x, y := d.data.near(d.Rand)
	return []any{x, y}
}

func (d *draw) id() []any { return []any{1 + d.IntN(d.data.len())} }

func box(n int) func(*draw) []any {
	return func(d *draw) []any {
		x, y, half := d.data.square(d.Rand, n)
		return []any{x - half, y - half, x + half, y + half}
	}
}

func newRows(n int) func(*draw) []any {
	return func(d *draw) (args []any) {
		for range n {
			id := d.data.newID()
			args = append(append(args, id, nameOf(id)), d.point()...)
		}
		return args
	}
}

var move = workload{
	mysql: "UPDATE places SET at = POINT(?, ?) WHERE id = ?", postgis: "UPDATE places SET at = ST_Point(?, ?) WHERE id = ?",
	args: func(d *draw) []any { return append(d.point(), d.id()...) }, affects: 1,
}

func nearest(name string) workload {
	return workload{
		name: name, args: (*draw).point,
		mysql:   "SELECT id, name FROM places ORDER BY ST_Distance(at, POINT(?, ?)) LIMIT 10",
		postgis: "SELECT id, name FROM places ORDER BY at <-> ST_Point(?, ?) LIMIT 10",
	}
}

func inBox(name, columns, table string, n int) workload {
	return workload{
		name: name, args: box(n),
		mysql:   "SELECT " + columns + " FROM places WHERE MBRIntersects(ST_MakeEnvelope(POINT(?, ?), POINT(?, ?)), at)",
		mariaDB: "SELECT " + columns + " FROM places WHERE MBRIntersects(ST_Envelope(LineString(POINT(?, ?), POINT(?, ?))), at)",
		postgis: "SELECT " + columns + " FROM " + table + " WHERE at && ST_MakeEnvelope(?, ?, ?, ?)",
	}
}

func insert(name string, rows int) workload {
	values := func(row string) string { return "INSERT INTO places VALUES " + row + strings.Repeat(", "+row, rows-1) }
	return workload{name: name, mysql: values("(?, ?, POINT(?, ?))"), postgis: values("(?, ?, ST_Point(?, ?))"), args: newRows(rows), affects: int64(rows)}
}

// workloads has the reads first, while PostGIS is still clustered.
func workloads() []workload {
	with := func(w workload, change func(*workload)) workload {
		change(&w)
		return w
	}
	onEight := func(w workload) workload {
		return with(w, func(w *workload) { w.name, w.connections = w.name+", 8 connections", 8 })
	}
	const lookup = "SELECT id, name, at FROM places WHERE id = ?"
	update := with(move, func(w *workload) { w.name = "position UPDATE" })
	return slices.Concat(everydayWorkloads(), zoneWorkloads(), []workload{
		{name: "primary-key lookup", mysql: lookup, postgis: lookup, args: (*draw).id},
		nearest("10-NN"),
		with(nearest("10-NN as text"), func(w *workload) { w.asText = true }),
		onEight(nearest("10-NN")),
		{
			name: "geographic 10-NN", args: (*draw).point, mariaDB: "-",
			mysql:   "SELECT id, name FROM globe ORDER BY ST_Distance_Sphere(at, ST_SRID(POINT(?, ?), 4326)) LIMIT 10",
			postgis: "SELECT id, name FROM globe ORDER BY at <-> ST_Point(?, ?, 4326)::geography LIMIT 10",
		},
		inBox("box count of 10k", "COUNT(*)", "places", 10_000),
		inBox("box count of 100k", "COUNT(*)", "places", 100_000),
		{
			name: "polygon count of 100k", args: func(d *draw) []any { return []any{d.data.polygon(d.Rand, 100_000)} },
			mysql:   "SELECT COUNT(*) FROM places WHERE ST_Contains(ST_GeomFromText(?), at)",
			postgis: "SELECT COUNT(*) FROM places WHERE ST_Contains(ST_GeomFromText(?), at)",
		},
		{
			name: "LATERAL 10-NN for 10k points", args: func(*draw) []any { return nil }, mariaDB: "-",
			mysql:   "SELECT q.id, n.id FROM probes q JOIN LATERAL (SELECT p.id FROM places p ORDER BY ST_Distance(p.at, q.at) LIMIT 10) n",
			postgis: "SELECT q.id, n.id FROM probes q CROSS JOIN LATERAL (SELECT p.id FROM places p ORDER BY p.at <-> q.at LIMIT 10) n",
		},
		inBox("report of 10k ids and points", "id, at", "places", 10_000),
		inBox("report of 10k with names", "id, name, at", "places", 10_000),
		inBox("the same, PostGIS unclustered", "id, name, at", "unclustered", 10_000),
		insert("one-row INSERT", 1),
		onEight(insert("one-row INSERT", 1)),
		update,
		onEight(update),
		with(nearest("10-NN p99 beside 4 movers"), func(w *workload) { w.movers = 4 }),
		insert("1,000-row INSERT", 1000),
		report(),
	})
}

// statement returns the workload's SQL for a system, or "-".
func (w workload) statement(s *system) string {
	switch {
	case s.name == "PostGIS" && w.asText:
		return w.postgis
	case s.name == "PostGIS":
		return fill(w.postgis, func(i int) string { return "$" + strconv.Itoa(i+1) })
	case s.name == "MariaDB" && w.mariaDB != "":
		return w.mariaDB
	}
	return w.mysql
}

// fill replaces each question mark.
func fill(statement string, with func(i int) string) string {
	parts := strings.Split(statement, "?")
	for i := range parts[1:] {
		parts[i] += with(i)
	}
	return strings.Join(parts, "")
}

func withNumbers(statement string, args []any) string {
	return fill(statement, func(i int) string { return fmt.Sprintf("%.7f", args[i]) })
}
