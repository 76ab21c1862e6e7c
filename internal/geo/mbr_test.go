package geo

import (
	"testing"

	"pgregory.net/rapid"
)

func TestAPointRelatesToARectangleAsItsOwnRectangleDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell, inside := drawCell(t)
		m := MBR{Box: cell}
		for _, p := range []Point{inside, drawPoint(t)} {
			if got, want := m.RelateBox(BoxAt(p)), (MBR{Box: BoxAt(p)}).Relate(m); got != want {
				t.Fatalf("%v to %v is %+v, want %+v", p, cell, got, want)
			}
		}
	})
}
