package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
)

// The places lie evenly in a box of 64° by 32°, whose strips of 1° are the regions.
const west, south, width, height = -128.0, 20.0, 64, 32

// layouts has the column by which each table is sharded.
var layouts = map[string]string{"by_id": "id", "by_region": "region"}

// A place is a point, and the region that it is in.
type place struct {
	x, y   float64
	region int
}

func randomPlace(r *rand.Rand) place {
	x := width * r.Float64()
	return place{west + x, south + height*r.Float64(), int(x)}
}

// fill puts a place into a statement, for $x, $y and $region. $box reaches 0.7° east and north of it.
func (p place) fill(text string) string {
	number := func(x float64) string { return fmt.Sprintf("%.6f", x) }
	return strings.NewReplacer("$x", number(p.x), "$y", number(p.y), "$region", fmt.Sprint(p.region),
		"$east", number(p.x+0.7), "$north", number(p.y+0.7),
		"$box", fmt.Sprintf("ST_MakeEnvelope(POINT(%.6f, %.6f), POINT(%.6f, %.6f))", p.x, p.y, p.x+0.7, p.y+0.7)).Replace(text)
}

const insertPlaces = "INSERT INTO %s (id, region, name, lat, lng, g) VALUES "

func (p place) values(id int) string {
	return fmt.Sprintf("(%d, %d, 'place %[1]d', %.6[4]f, %.6[3]f, POINT(%.6[3]f, %.6[4]f))", id, p.region, p.x, p.y)
}

// loadPlaces gives each table the same rows, whose ids count from 1. c is nil for a lone pkdb.
func (s settings) loadPlaces(ctx context.Context, on querier, c *cluster, rows int, indexes string) (err error) {
	for table := range layouts {
		err = cmp.Or(err, run(ctx, on, "CREATE TABLE "+table+` (id BIGINT PRIMARY KEY, region INT NOT NULL, name VARCHAR(40) NOT NULL,
			lat DOUBLE NOT NULL, lng DOUBLE NOT NULL, g POINT NOT NULL, `+indexes+")"))
	}
	if c != nil && err == nil {
		if err = c.route(ctx, layouts); err == nil {
			err = c.awaitColumn(ctx, "g", "by_id", "by_region")
		}
	}
	r := rand.New(rand.NewPCG(s.seed, 0))
	var batch []string
	for id := 1; id <= rows && err == nil; id++ {
		if batch = append(batch, randomPlace(r).values(id)); len(batch) == 1000 || id == rows {
			for table := range layouts {
				err = cmp.Or(err, run(ctx, on, fmt.Sprintf(insertPlaces, table)+strings.Join(batch, ",")))
			}
			batch = batch[:0]
		}
	}
	return err
}
