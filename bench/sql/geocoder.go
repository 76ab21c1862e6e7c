package main

import (
	"fmt"
	"math"
)

// shops has the points of places as two numbers, with the plain index that a Rails application has.
var createShops = []string{
	"CREATE TABLE shops (id BIGINT PRIMARY KEY, name VARCHAR(40) NOT NULL, latitude DOUBLE PRECISION, longitude DOUBLE PRECISION)",
	"CREATE INDEX shops_at ON shops (latitude, longitude)",
}

func (j loadJob) writeShops() error {
	return writeLines(j.file("shops"), j.data.len(), func(id int) string {
		return fmt.Sprintf("%d,%s,%v,%v", id, nameOf(id), j.data.coords[2*id-1], j.data.coords[2*id-2])
	})
}

// geocoder is the statement that Rails' geocoder gem sends for the shops near one of them, with its
// default radius of 20 miles: a box, a haversine and a bearing, as text.
func geocoder() workload {
	const distance = "3958.7613 * 2 * ASIN(SQRT(POWER(SIN((? - shops.latitude) * PI() / 180 / 2), 2) + " +
		"COS(? * PI() / 180) * COS(shops.latitude * PI() / 180) * POWER(SIN((? - shops.longitude) * PI() / 180 / 2), 2)))"
	const bearing = "MOD(CAST((ATAN2(((shops.longitude - ?) / 57.2957795), ((shops.latitude - ?) / 57.2957795)) * 57.2957795) + 360 AS decimal), 360)"
	const query = "SELECT shops.*, " + distance + " AS distance, " + bearing + " AS bearing FROM shops " +
		"WHERE (shops.latitude BETWEEN ? AND ? AND shops.longitude BETWEEN ? AND ? AND (" + distance + ") BETWEEN 0.0 AND 20) ORDER BY distance ASC"
	return workload{name: "tree: Rails' geocoder on a plain index", mysql: query, postgis: query, asText: true, args: func(d *draw) []any {
		const degrees = 20 / 69.0933
		at := 2 * d.IntN(d.data.len())
		x, y := d.data.coords[at], d.data.coords[at+1]
		wide := degrees / math.Cos(y*math.Pi/180)
		return []any{y, y, x, x, y, y - degrees, y + degrees, x - wide, x + wide, y, y, x}
	}}
}
