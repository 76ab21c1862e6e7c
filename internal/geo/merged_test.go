package geo

import (
	"testing"

	"github.com/peterstace/simplefeatures/geom"
)

func TestOverlaysKeepVerticesThatAllButCoincide(t *testing.T) {
	const border = "100 0,104 0,104.000000000003 0.000000000001,104 4"
	for _, c := range []struct{ a, b, want string }{
		{"POLYGON((" + border + ",100 4,100 0))", "POINT(5 23)", "POLYGON((" + border + ",100 4,100 0))"},
		{"POLYGON((" + border + ",100 4,100 0))", "POLYGON((99 3,101 3,101 5,99 5,99 3))", "POLYGON((" + border + ",101 4,101 3,100 3,100 0))"},
		{"LINESTRING(" + border + ")", "POINT(5 23)", "LINESTRING(" + border + ")"},
	} {
		got, err := Difference.Apply(parse(t, c.a), parse(t, c.b))
		if err != nil || !geom.ExactEquals(got, parse(t, c.want), geom.IgnoreOrder) {
			t.Errorf("%s less %s is %s, %v", c.a, c.b, got.AsText(), err)
		}
	}
}
