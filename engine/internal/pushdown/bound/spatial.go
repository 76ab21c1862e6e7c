package bound

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// spatial compiles a call of one of the functions in package sqlfuncs.
func (c *Compiler) spatial(t Term, name string) *Expr {
	if p, ok := geoval.Predicates[name]; ok {
		e := c.against(t, func(env *Env, _ *geoval.SRS, s *geo.Shape, placeFirst bool) func(*area) Values {
			if mbr := s.MBR(); len(env.Hint.Lo) == 2 {
				env.hint(0, geo.Span{Lo: mbr.Min.X, Hi: mbr.Max.X})
				env.hint(1, geo.Span{Lo: mbr.Min.Y, Hi: mbr.Max.Y})
			}
			return relation(p, s, placeFirst)
		})
		if e != nil {
			e.faithful = true
		}
		return e
	}
	switch name {
	case "st_distance":
		return c.measure(t, distance)
	case "st_distance_sphere":
		return c.measure(t, sphereDistance)
	case "kd_distance":
		return c.kdDistance(t)
	case "st_x", "st_y", "st_longitude", "st_latitude":
		return c.accessor(t, name)
	}
	return nil
}

// measure compiles a distance between a place and a constant geometry.
func (c *Compiler) measure(t Term, bind func(*Env, Term, *geoval.SRS, *geo.Shape) func(*area) Values) *Expr {
	e := c.against(t, func(env *Env, srs *geoval.SRS, s *geo.Shape, _ bool) func(*area) Values {
		return bind(env, t, srs, s)
	})
	if e != nil {
		first, _ := c.dim(t.Child(0).Resolve())
		second, _ := c.dim(t.Child(1).Resolve())
		e.IsDistance = max(first, second) >= 0
	}
	return e
}

// against compiles a function of a place, a constant geometry in either order,
// and perhaps one more constant.
func (c *Compiler) against(t Term, bind func(env *Env, srs *geoval.SRS, s *geo.Shape, placeFirst bool) func(*area) Values) *Expr {
	p, other, placeFirst := c.place(t.Child(0)), t.Child(1).Resolve(), true
	if p == nil {
		p, other, placeFirst = c.place(t.Child(1)), t.Child(0).Resolve(), false
	}
	if p == nil {
		return nil
	}
	operands := []*Expr{given(other)}
	if len(t.Expr.Children()) > 2 {
		operands = append(operands, given(t.Child(2).Resolve()))
	}
	return p.over(func(env *Env, srs *geoval.SRS) func(*area) Values {
		v, err := env.evaluate(other)
		if err != nil {
			return nil
		}
		if v == nil {
			return func(*area) Values { return null }
		}
		g, err := geoval.FromSQL(v)
		if err != nil || g.GetSRID() != srs.ID || geoval.IsEmpty(g) {
			return nil
		}
		return bind(env, srs, srs.Shape(g), placeFirst)
	}, operands...)
}

func relation(p geoval.Predicate, s *geo.Shape, placeFirst bool) func(*area) Values {
	outcome := func(t geo.Topology) Values {
		if !placeFirst {
			t = t.Transpose()
		}
		holds, defined := t.Test(p.Predicate)
		if !defined {
			return null
		}
		return truth(holds, !holds)
	}
	if p.OfMBRs {
		mbr := s.MBR()
		return func(a *area) Values {
			if a.Min != a.Max {
				if _, uniform := mbr.Classify(a.Box); !uniform {
					return truth(true, true)
				}
			}
			return outcome(mbr.RelateBox(a.Box))
		}
	}
	// Whether these are defined depends on a shape's dimension.
	mayBeNull := p.Predicate == geo.Touches || p.Predicate == geo.Crosses || p.Predicate == geo.Overlaps
	mayFail := s.TestMayFail(p.Predicate)
	var ofPoint [geo.Interior + 1]Values
	for loc := range ofPoint {
		ofPoint[loc] = outcome(s.RelatePoint(geo.Location(loc)))
	}
	return func(a *area) Values {
		if a.shapes {
			if a.Intersects(s.Cover()) {
				return Values{Span: anyTruth.Span, Null: mayBeNull, Fail: mayFail}
			}
			return truth(p.Predicate == geo.Disjoint, p.Predicate != geo.Disjoint).inherit(Values{Null: mayBeNull})
		}
		if loc, uniform := s.Classify(a.Box); uniform {
			return ofPoint[loc]
		}
		return Values{Span: anyTruth.Span, Null: mayBeNull}
	}
}

func distance(env *Env, call Term, srs *geoval.SRS, s *geo.Shape) func(*area) Values {
	scale := 1.0
	if len(call.Expr.Children()) > 2 {
		v, _ := env.evaluate(call.Child(2).Resolve()) // an error leaves no unit, which InUnit refuses
		unit, _ := v.(string)
		var err error
		if scale, err = srs.InUnit(1, unit); err != nil {
			return nil
		}
	} else if q, single := s.Point(); single && srs.Earth == nil {
		env.Floor = func(all geo.Box) geo.Floor { return geo.PlaneFloor(q, all) }
	}
	return func(a *area) Values {
		d := s.DistanceSpan(a.Box)
		return numbers(geo.Span{Lo: max(d.Lo, 0), Hi: d.Hi}.Scale(scale))
	}
}

func sphereDistance(env *Env, call Term, srs *geoval.SRS, s *geo.Shape) func(*area) Values {
	sphere, err := srs.Sphere()
	q, single := s.Point()
	if err != nil || !single || s.IsCollection() || !srs.IsDegrees(q) {
		return nil
	}
	if len(call.Expr.Children()) > 2 {
		radius := env.number(call.Child(2).Resolve())
		if radius.Null || radius.Lo <= 0 {
			return nil
		}
		sphere.Radius = radius.Lo
	}
	env.Floor = func(all geo.Box) geo.Floor {
		if !(&area{Box: all}).onGlobe(srs) || sphere.Radius > math.MaxFloat64/4 {
			return nil // the distance may fail
		}
		return sphere.Floor(q)
	}
	return func(a *area) Values {
		if a.shapes || !a.onGlobe(srs) {
			return anything
		}
		d := sphere.DistanceSpan(q, a.Box)
		return numbers(geo.Span{Lo: max(d.Lo, 0), Hi: d.Hi})
	}
}

func (c *Compiler) accessor(t Term, name string) *Expr {
	p := c.place(t.Child(0))
	if p == nil || len(t.Expr.Children()) > 1 {
		return nil
	}
	e := p.over(func(_ *Env, srs *geoval.SRS) func(*area) Values {
		isY, err := srs.IsStoredY(name)
		if err != nil {
			return nil
		}
		return coordinate(isY)
	})
	e.faithful = true
	return e
}

// stored returns the x or the y of a point, as it is stored.
func (p *place) stored(isY bool) *Expr {
	return p.over(func(*Env, *geoval.SRS) func(*area) Values { return coordinate(isY) })
}

func coordinate(isY bool) func(*area) Values {
	return func(a *area) Values {
		switch {
		case a.shapes:
			return anything
		case isY:
			return numbers(geo.Span{Lo: a.Min.Y, Hi: a.Max.Y})
		}
		return numbers(geo.Span{Lo: a.Min.X, Hi: a.Max.X})
	}
}

func (c *Compiler) kdDistance(t Term) *Expr {
	args := make([]*Expr, len(t.Expr.Children()))
	if len(args)%2 != 0 {
		return nil
	}
	dims := len(args) / 2
	for i := range args {
		// Dates and times count here, as the microseconds that the tree holds.
		arg := t.Child(i).Resolve()
		if dim, typ := c.dim(arg); dim >= 0 && !types.IsGeometry(typ) {
			args[i] = axis(dim)
		} else if args[i] = c.number(arg); args[i] == nil && types.IsTime(arg.Expr.Type(c.ctx)) {
			if args[i] = given(arg); args[i] != nil {
				args[i].Bind = func(env *Env) Func { return fixed(env.number(arg)) }
			}
		}
	}
	return derive(func(env *Env) Func {
		var coordinates [2 * index.MaxDims]Func
		for i, arg := range args {
			coordinates[i] = arg.Bind(env)
		}
		return func(cell *Cell) Values {
			var other Values
			var near, far float64
			for i := range dims {
				d := apply2(coordinates[i](cell), coordinates[dims+i](cell), subtract)
				if other = other.inherit(d); !d.HasNumbers() {
					other.Span = noNumbers
				}
				// These are the steps of geo.Euclidean, and round as it does.
				gap := d.Abs()
				near, far = near+float64(gap.Lo*gap.Lo), far+float64(gap.Hi*gap.Hi)
			}
			if !other.HasNumbers() {
				return other
			}
			return numbers(geo.Span{Lo: math.Sqrt(near), Hi: math.Sqrt(far)}).inherit(other)
		}
	}, args...)
}
