package bound

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// A place is a compiled geometry that depends on the indexed columns.
type place struct {
	*Expr // for its description only
	// bind returns nils if the geometry may be anything.
	bind func(*Env) (*geoval.SRS, func(*Cell) area)
}

// An area is the outcomes of a place.
type area struct {
	// Box holds every outcome that is a geometry.
	geo.Box
	// shapes says that those are not points.
	shapes bool
	// other is what a function of the geometry inherits. If it has no numbers
	// the outcome is no geometry, and if it has the whole line the box is unknown.
	other Values
}

func boxOf(x, y geo.Span) geo.Box {
	return geo.Box{Min: geo.Point{X: x.Lo, Y: y.Lo}, Max: geo.Point{X: x.Hi, Y: y.Hi}}
}

func (a *area) located() bool { return a.other.Span == geo.Span{} }

func (a *area) onGlobe(srs *geoval.SRS) bool { return srs.IsDegrees(a.Min) && srs.IsDegrees(a.Max) }

func (c *Compiler) place(t Term) *place {
	t = t.Resolve()
	if dim, typ := c.dim(t); dim >= 0 && types.IsGeometry(typ) {
		return &place{axis(dim), func(env *Env) (*geoval.SRS, func(*Cell) area) { return env.SRS, storedArea }}
	}
	switch name := functionName(t.Expr); {
	case name == "point":
		x, y := c.Number(t.Child(0)), c.Number(t.Child(1))
		if e := derive(nil, x, y); e != nil && e.Selective {
			return &place{e, func(env *Env) (*geoval.SRS, func(*Cell) area) {
				return geoval.Cartesian, pointArea(x.Bind(env), y.Bind(env))
			}}
		}
	case name == "st_srid" && len(t.Expr.Children()) == 2:
		if inner, srid := c.place(t.Child(0)), t.Child(1).Resolve(); inner != nil && srid.IsConstant() {
			return &place{inner.Expr, func(env *Env) (*geoval.SRS, func(*Cell) area) { return withSRID(env, inner, env.number(srid)) }}
		}
	}
	return nil
}

func storedArea(cell *Cell) area {
	if cell.Unplaced && cell.Null == Empty {
		return area{other: anything}
	}
	if cell.Unplaced {
		return area{other: null}
	}
	hi := cell.Hi[len(cell.Hi)-2:]
	return area{Box: geo.Box{Min: geo.Point{X: cell.Lo[0], Y: cell.Lo[1]}, Max: geo.Point{X: hi[0], Y: hi[1]}}, shapes: cell.Shapes}
}

func pointArea(x, y Func) func(*Cell) area {
	return func(cell *Cell) (a area) {
		a.other = apply2(x(cell), y(cell), func(x, y geo.Span) Values {
			a.Box = boxOf(x, y)
			return Values{}
		})
		if a.other.Span == wholeLine {
			a.other = anything // it may be off the globe
		}
		return a
	}
}

func withSRID(env *Env, inner *place, srid Values) (*geoval.SRS, func(*Cell) area) {
	from, of := inner.bind(env)
	if from == nil || srid != exactly(float64(uint32(srid.Lo))) {
		return nil, nil
	}
	srs, err := geoval.LookupSRS(uint32(srid.Lo))
	if err != nil {
		return nil, nil
	}
	return srs, func(cell *Cell) area {
		a := of(cell)
		// Another system has other edges, and so other envelopes.
		if a.located() && srs != from && (a.shapes || srs.Earth != nil && !a.onGlobe(srs)) {
			a.other = anything
		}
		return a
	}
}

// over returns a function of a place. Its bind returns nil if the function may
// give anything.
func (p *place) over(bind func(*Env, *geoval.SRS) func(*area) Values, operands ...*Expr) *Expr {
	return derive(func(env *Env) Func {
		srs, of := p.bind(env)
		if srs == nil {
			return fixed(anything)
		}
		f := bind(env, srs)
		if f == nil {
			return fixed(anything)
		}
		var a area
		return func(cell *Cell) Values {
			if a = of(cell); !a.located() {
				return a.other
			}
			return f(&a).inherit(a.other)
		}
	}, append(operands, p.Expr)...)
}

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
		return func(a *area) Values {
			switch {
			case a.shapes:
				return anything
			case isY:
				return numbers(geo.Span{Lo: a.Min.Y, Hi: a.Max.Y})
			}
			return numbers(geo.Span{Lo: a.Min.X, Hi: a.Max.X})
		}
	})
	e.faithful = true
	return e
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
		} else if args[i] = c.Number(arg); args[i] == nil && types.IsTime(arg.Expr.Type(c.ctx)) {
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
