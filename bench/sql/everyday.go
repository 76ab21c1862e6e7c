package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
)

// The everyday queries are of two tables. listings has the points of places, a kind with no
// index, an owner with one, a price and a name. Every tenth owner is verified.
const (
	ownerCount = 10_000
	// The kth commonest kind has a kth of the first one's rows.
	kindCount = 2000
	// These have one row in 100, and one in 10,000.
	commonKind, rareKind = 12, 1222
)

func createListings(point, index string) []string {
	return []string{
		"CREATE TABLE owners (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL, verified INT NOT NULL)",
		"CREATE TABLE listings (id BIGINT PRIMARY KEY, kind INT NOT NULL, owner INT NOT NULL, price DECIMAL(10,2) NOT NULL, name VARCHAR(40) NOT NULL, at " + point + index + ")",
	}
}

func ownerName(id int) string { return fmt.Sprintf("owner %08x", uint32(id)*2654435761) }

// single rounds a coordinate so that PostGIS's boxes, which have single precision, are exact.
func single(x float64) float64 { return float64(float32(x)) }

func (j loadJob) writeListings() error {
	r, shares := rand.New(rand.NewPCG(1, 0)), make([]float64, kindCount)
	total := 0.0
	for k := range shares {
		total += 1 / float64(k+1)
		shares[k] = total
	}
	return errors.Join(
		writeLines(j.file("owners"), ownerCount, func(id int) string { return fmt.Sprintf("%d,%s,%d", id, ownerName(id), 1-min(id%10, 1)) }),
		writeLines(j.file("listings"), j.data.len(), func(id int) string {
			kind, _ := slices.BinarySearch(shares, total*r.Float64())
			if id == 1 { // so that even a small table has one
				kind = rareKind - 1
			}
			return fmt.Sprintf("%d,%d,%d,%.2f,%s,POINT(%v %v)", id, kind+1, 1+r.IntN(ownerCount), 10_000*r.Float64(), nameOf(id),
				single(j.data.coords[2*id-2]), single(j.data.coords[2*id-1]))
		}),
	)
}

// writeLines writes one for each id from 1.
func writeLines(path string, n int, line func(id int) string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	for id := 1; id <= n; id++ {
		_, _ = fmt.Fprintln(w, line(id)) // Flush reports a failure
	}
	return errors.Join(w.Flush(), file.Close())
}

// wideBox holds 30% of evenly spread points.
func wideBox(d *draw) []any {
	side := math.Sqrt(0.3)
	x, y := between(d.Rand, maxX*(1-side)), between(d.Rand, maxY*(1-side))
	return []any{single(x - maxX*side), single(y - maxY*side), single(x + maxX*side), single(y + maxY*side)}
}

func (d *draw) owner() int { return 1 + d.IntN(ownerCount) }

// everydayWorkloads are written once, with $BOX for the wide box and $NEAR for the distance from a point.
func everydayWorkloads() (list []workload) {
	add := func(name, query string, args func(*draw) []any) {
		spell := func(box, near string) string { return strings.NewReplacer("$BOX", box, "$NEAR", near).Replace(query) }
		const distance = "ST_Distance(at, POINT(?, ?))"
		list = append(list, workload{
			name: name, args: args, exact: true,
			mysql:   spell("MBRIntersects(ST_MakeEnvelope(POINT(?, ?), POINT(?, ?)), at)", distance),
			mariaDB: spell("MBRIntersects(ST_Envelope(LineString(POINT(?, ?), POINT(?, ?))), at)", distance),
			postgis: spell("at && ST_MakeEnvelope(?, ?, ?, ?)", "at <-> ST_Point(?, ?)"),
		})
	}
	none := func(*draw) []any { return nil }
	add("scan: count of a LIKE", "SELECT COUNT(*) FROM listings WHERE name LIKE '%777%'", none)
	add("scan: sums by kind", "SELECT kind, SUM(price) FROM listings GROUP BY kind", none)
	add("scan: count of one kind in a box", "SELECT COUNT(*) FROM listings WHERE $BOX AND kind = 2", wideBox)
	add("scan: counts by kind in a box", "SELECT kind, COUNT(*) FROM listings WHERE $BOX GROUP BY kind", wideBox)
	add("scan: the 20 dearest in a box", "SELECT id, name, price FROM listings WHERE $BOX ORDER BY price DESC, id LIMIT 20", wideBox)
	const ofKind = "SELECT id, name FROM listings WHERE kind = %d ORDER BY $NEAR LIMIT 10"
	add("scan: 10-NN of 1 row in 100", fmt.Sprintf(ofKind, commonKind), (*draw).point)
	add("scan: 10-NN of 1 row in 10,000", fmt.Sprintf(ofKind, rareKind), (*draw).point)
	add("scan: 10-NN of verified owners", "SELECT l.id, o.name FROM listings l JOIN owners o ON o.id = l.owner WHERE o.verified = 1 ORDER BY $NEAR LIMIT 10", (*draw).point)

	add("keys: MAX of one, MIN of another", "SELECT MAX(id), MIN(owner) FROM listings", none)
	add("keys: OR across indexes", "SELECT id, name FROM listings WHERE id = ? OR owner = ?", func(d *draw) []any { return append(d.id(), d.owner()) })
	add("keys: a tuple", "SELECT COUNT(*) FROM listings WHERE (owner, kind) = (?, 1)", func(d *draw) []any { return []any{d.owner()} })
	add("keys: an owner by name, with its rows", "SELECT l.id, l.name FROM owners o JOIN listings l ON l.owner = o.id WHERE o.name = ?",
		func(d *draw) []any { return []any{ownerName(d.owner())} })
	const listed = 2000
	add("keys: IN of 2,000", "SELECT id, name FROM listings WHERE id IN (?"+strings.Repeat(", ?", listed-1)+")", func(d *draw) (ids []any) {
		for range listed {
			ids = append(ids, d.id()...)
		}
		return ids
	})
	add("keys: OFFSET of half the rows", "SELECT id, name FROM listings ORDER BY id LIMIT 10 OFFSET ?", func(d *draw) []any { return []any{d.data.len() / 2} })

	add("tree: counts by cell in a box", "SELECT FLOOR(ST_X(at) / 5) AS x, FLOOR(ST_Y(at) / 5) AS y, COUNT(*) FROM listings WHERE $BOX GROUP BY x, y", wideBox)
	add("tree: extent", "SELECT MIN(ST_X(at)) AS x, MAX(ST_Y(at)) AS y FROM listings", none)
	add("tree: 10-NN under DISTINCT", "SELECT DISTINCT l.id, l.name, $NEAR AS distance FROM listings l JOIN owners o ON o.id = l.owner ORDER BY distance LIMIT 10", (*draw).point)
	add("tree: 10-NN under GROUP BY", "SELECT l.id, COUNT(o.id) FROM listings l LEFT JOIN owners o ON o.id = l.owner GROUP BY l.id ORDER BY $NEAR LIMIT 10", (*draw).point)
	return append(list, geocoder())
}
