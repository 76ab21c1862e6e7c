package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A drawer writes random shapes as WKT. Some of its polygons are not valid.
type drawer struct {
	*rand.Rand
	position func() (x, y float64)
}

func (d drawer) positions(n int) []string {
	list := make([]string, n)
	for i := range list {
		x, y := d.position()
		list[i] = fmt.Sprint(x, y)
	}
	return list
}

func (d drawer) path(n int) string { return "(" + strings.Join(d.positions(n), ",") + ")" }

func (d drawer) ring(n int) string {
	list := d.positions(n)
	return "(" + strings.Join(append(list, list[0]), ",") + ")"
}

// frame returns the rings of a rectangle with a rectangular hole.
func (d drawer) frame() string {
	x1, y1 := d.position()
	x2, y2 := d.position()
	inset := func(share float64) string {
		dx, dy := (x2-x1)*share, (y2-y1)*share
		return fmt.Sprintf("(%[1]v %[2]v,%[3]v %[2]v,%[3]v %[4]v,%[1]v %[4]v,%[1]v %[2]v)", x1+dx, y1+dy, x2-dx, y2-dy)
	}
	return inset(0) + "," + inset(0.25)
}

func (d drawer) shape() string {
	switch d.IntN(8) {
	case 0:
		return "POINT" + d.path(1)
	case 1:
		return "MULTIPOINT" + d.path(2+d.IntN(2))
	case 2:
		return "LINESTRING" + d.path(2+d.IntN(3))
	case 3:
		return "MULTILINESTRING(" + d.path(2) + "," + d.path(2) + ")"
	case 4:
		return "POLYGON(" + d.frame() + ")"
	case 5:
		return "MULTIPOLYGON((" + d.ring(3) + "),(" + d.ring(3) + "))"
	}
	return "POLYGON(" + d.ring(3+d.IntN(3)) + ")"
}
