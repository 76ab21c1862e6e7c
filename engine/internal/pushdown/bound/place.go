package bound

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"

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
		x, y := c.number(t.Child(0)), c.number(t.Child(1))
		if e := derive(nil, x, y); e != nil && e.Selective {
			return &place{e, func(env *Env) (*geoval.SRS, func(*Cell) area) {
				return geoval.Cartesian, pointArea(x.Bind(env), y.Bind(env))
			}}
		}
	case name == "st_srid" && len(t.Expr.Children()) == 2:
		if inner, srid := c.place(t.Child(0)), t.Child(1).Resolve(); inner != nil && srid.IsConstant() {
			return &place{inner.Expr, func(env *Env) (*geoval.SRS, func(*Cell) area) { return withSRID(env, inner, env.number(srid)) }}
		}
	default:
		return c.spelledPlace(t)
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
	return srs, in(srs, from, of)
}

// in returns a place of one system as one of another.
func in(srs, from *geoval.SRS, of func(*Cell) area) func(*Cell) area {
	return func(cell *Cell) area {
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

// sourcesOf returns the columns that are the stored x and y of a generated point, or -1 for each that is not one.
func (c *Compiler) sourcesOf(t Term) [2]int {
	sources := [2]int{-1, -1}
	var coordinates [2]Term
	switch name, spelled := functionName(t.Expr), c.spelling(t); {
	case name == "st_srid" && len(t.Expr.Children()) == 2:
		return c.sourcesOf(t.Child(0))
	case name == "point":
		coordinates = [2]Term{t.Child(0), t.Child(1)}
	case spelled == nil || spelled.slack != [2]slack{}:
		return sources
	default:
		srs, swapped := spelled.read(&Env{Ctx: c.ctx})
		if coordinates = spelled.numbers; srs == nil {
			return sources
		} else if swapped {
			slices.Reverse(coordinates[:])
		}
	}
	for i, coordinate := range coordinates {
		if column, ok := coordinate.Column(); ok {
			sources[i] = column
		}
	}
	return sources
}
