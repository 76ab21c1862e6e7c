package bound

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/floattype"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// A spelling is a geometry that is read from the CONCAT of constants and two numbers.
type spelling struct {
	numbers [2]Term
	slack   [2]slack
	// trial is the same call, with -1 and -2 for the numbers.
	trial Term
}

// A slack is how far a number may move on its way through text.
type slack struct{ relative, absolute float64 }

func slackOf(typ sql.Type) (s slack) {
	if fixed, ok := typ.(floattype.Fixed); ok {
		s = slack{lastPlaces, math.Pow10(-fixed.Scale)}
	}
	if typ.Type() == types.Float32.Type() {
		s.relative = 1e-5 // it is shown with six digits
	}
	return s
}

var textReaders = []string{"st_geomfromtext", "st_geometryfromtext", "st_pointfromtext"}

// spelling returns nil if t is not one.
func (c *Compiler) spelling(t Term) *spelling {
	if !slices.Contains(textReaders, functionName(t.Expr)) || functionName(t.Child(0).Expr) != "concat" {
		return nil
	}
	s, found := new(spelling), 0
	args := slices.Clone(t.Expr.Children())
	parts := slices.Clone(args[0].Children())
	for i, part := range parts {
		number := Term{part, t.Frame}
		if number.IsConstant() {
			continue
		}
		if name, cast := scalar.Called(part); name == "cast as char" && cast[1].String() == "" {
			number = number.Child(0)
		}
		typ := number.Expr.Type(c.ctx)
		if found++; found > len(s.numbers) || !isNumeric(typ) {
			return nil
		}
		s.numbers[found-1], s.slack[found-1], parts[i] = number, slackOf(typ), expression.NewLiteral(int64(-found), types.Int64)
	}
	var err error
	if args[0], err = args[0].WithChildren(c.ctx, parts...); err == nil {
		s.trial.Expr, err = t.Expr.WithChildren(c.ctx, args...)
	}
	if s.trial.Frame = t.Frame; err != nil || found < len(s.numbers) || !s.trial.IsConstant() {
		return nil
	}
	return s
}

// read finds out what the text means by trying it. It returns the system of the point that it
// spells, if it does, and whether the first number is the stored y.
func (s *spelling) read(env *Env) (_ *geoval.SRS, swapped bool) {
	v, _ := env.evaluate(s.trial) // an error leaves no point
	p, _ := v.(types.Point)
	srs, err := geoval.LookupSRS(p.SRID)
	if err != nil || min(p.X, p.Y) != -2 || max(p.X, p.Y) != -1 {
		return nil, false
	}
	return srs, p.X == -2
}

func (c *Compiler) spelledPlace(t Term) *place {
	s := c.spelling(t)
	if s == nil {
		return nil
	}
	var numbers [2]*Expr
	for i, slack := range s.slack {
		numbers[i] = transform(c.number(s.numbers[i]), func(x geo.Span) Values { return Values{Span: x.Widen(slack.relative, slack.absolute)} })
	}
	e := derive(nil, numbers[0], numbers[1], given(s.trial))
	if e == nil || !e.Selective {
		return nil
	}
	return &place{e, func(env *Env) (*geoval.SRS, func(*Cell) area) {
		srs, swapped := s.read(env)
		x, y := numbers[0].Bind(env), numbers[1].Bind(env)
		if swapped {
			x, y = y, x
		}
		return srs, in(srs, geoval.Cartesian, pointArea(x, y))
	}}
}
