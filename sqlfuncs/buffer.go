package sqlfuncs

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

func buffers() []function {
	return []function{
		{name: "st_buffer", minArgs: 2, maxArgs: 5, result: types.GeometryType{}, vertices: arcVertices, eval: buffer},
		{name: "st_buffer_strategy", minArgs: 1, maxArgs: 2, result: types.MustCreateBinary(sqltypes.VarBinary, 16), eval: bufferStrategy},
	}
}

// A strategy is one choice of how a buffer is drawn. In SQL it is MySQL's 12 bytes, which are
// these fields, little-endian.
type strategy struct {
	Kind strategyKind
	// Amount is the sides of a circle, or the limit of a mitre.
	Amount float64
}

type strategyKind uint32

const (
	endRound strategyKind = iota + 1
	endFlat
	joinRound
	joinMiter
	pointCircle
	pointSquare
)

var strategyNames = []string{
	endRound: "end_round", endFlat: "end_flat", joinRound: "join_round", joinMiter: "join_miter",
	pointCircle: "point_circle", pointSquare: "point_square",
}

// maxSides is the default of MySQL's max_points_in_geometry.
const maxSides = 65536

func (k strategyKind) hasAmount() bool { return k != endFlat && k != pointSquare }

// subject returns what the strategy shapes: "end", "join" or "point".
func (k strategyKind) subject() string {
	subject, _, _ := strings.Cut(strategyNames[k], "_")
	return subject
}

func (k strategyKind) suits(g geoval.Kind) bool {
	switch g {
	case geoval.Point, geoval.MultiPoint:
		return k.subject() == "point"
	case geoval.LineString, geoval.MultiLineString:
		return k.subject() != "point"
	case geoval.Polygon, geoval.MultiPolygon:
		return k.subject() == "join"
	default:
		return true
	}
}

func (s strategy) check() error {
	switch {
	case !s.Kind.hasAmount():
	case !(s.Amount > 0):
		return geoval.WrongArguments.Errorf("%s needs a number greater than zero", strategyNames[s.Kind])
	case s.Amount > maxSides && s.Kind != joinMiter:
		return geoval.TooManyPoints.Errorf("a circle may have at most %d points, not %v", maxSides, s.Amount)
	}
	return nil
}

func bufferStrategy(a arguments) (any, error) {
	name, err := a.text(0)
	if err != nil {
		return nil, err
	}
	number := slices.Index(strategyNames, strings.ToLower(name))
	if number <= 0 {
		return nil, geoval.WrongArguments.Errorf("%q is not one of the strategies %s", name, strings.Join(strategyNames[1:], ", "))
	}
	s := strategy{Kind: strategyKind(number)}
	if a.has(1) {
		if !s.Kind.hasAmount() {
			return nil, geoval.WrongArguments.Errorf("%s takes no number", name)
		}
		if s.Amount, err = a.float(1); err != nil {
			return nil, err
		}
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	return binary.Append(nil, binary.LittleEndian, s)
}

func (a arguments) strategy(i int) (s strategy, _ error) {
	text, _ := a.text(i) // what is not a string is not a strategy either
	if n, err := binary.Decode([]byte(text), binary.LittleEndian, &s); err != nil || n < len(text) || s.Kind < endRound || s.Kind > pointSquare {
		return s, geoval.WrongArguments.Errorf("argument %d is not a result of ST_Buffer_Strategy", i+1)
	}
	return s, s.check()
}

// style reads the strategies of ST_Buffer, for a kind of geometry.
func (a arguments) style(kind geoval.Kind) (geo.Style, error) {
	style := geo.Round
	var subjects []string
	for i := 2; a.has(i); i++ {
		s, err := a.strategy(i)
		switch {
		case err != nil:
			return style, err
		case !s.Kind.suits(kind):
			return style, geoval.WrongArguments.Errorf("%s does not apply to a %v", strategyNames[s.Kind], kind)
		case slices.Contains(subjects, s.Kind.subject()):
			return style, geoval.WrongArguments.Errorf("there is more than one %s strategy", s.Kind.subject())
		}
		subjects = append(subjects, s.Kind.subject())
		switch sides := int(min(max(s.Amount, 1), maxSides)); s.Kind {
		case endRound:
			style.EndSides = sides
		case endFlat:
			style.EndSides = 0
		case joinRound:
			style.JoinSides = sides
		case joinMiter:
			style.JoinSides, style.MitreLimit = 0, s.Amount
		case pointCircle:
			style.PointSides = sides
		case pointSquare:
			style.PointSides = 0
		}
	}
	return style, nil
}

// arcVertices counts those that strategies with finer circles add to a buffer.
func arcVertices(a arguments) (n int64) {
	if !a.has(2) {
		return 0
	}
	g, err := a.geometry(0)
	if err != nil {
		return 0
	}
	style, _ := a.style(g.kind()) // buffer reports it
	for range geoval.Points(g.value) {
		n += int64((style.Fineness() - 1) * geo.Round.JoinSides)
	}
	return n
}

// buffered is a remembered result of ST_Buffer.
type buffered struct {
	of, result types.GeometryValue
	distance   float64
	style      geo.Style
}

func buffer(a arguments) (any, error) {
	g, err := a.geometry(0)
	if err != nil {
		return nil, err
	}
	d, err := a.float(1)
	if err != nil || d == 0 {
		return g.value, err
	}
	style, err := a.style(g.kind())
	if err != nil {
		return nil, err
	}
	if last := a.call.lastBuffer.Load(); last != nil && last.distance == d && last.style == style && geoval.Equal(last.of, g.value) {
		return last.result, nil
	}
	var grown geom.Geometry
	switch centre, isPoint := g.point(); {
	case g.srs.Earth != nil && !isPoint:
		err = geoval.NotForGeographic.Errorf("on geographic systems such as SRID %d, only a point has a buffer, and this is a %v", g.srs.ID, g.kind())
	case d < 0 && !slices.Contains([]geoval.Kind{geoval.Polygon, geoval.MultiPolygon, geoval.Collection}, g.kind()):
		err = geoval.WrongArguments.Errorf("the distance is negative, and a %v cannot shrink", g.kind())
	case g.srs.Earth == nil:
		grown, err = geo.Buffer(geoval.ToGeom(g.value), d, style)
	case a.has(2):
		err = geoval.WrongArguments.Errorf("strategies do not apply on geographic systems such as SRID %d", g.srs.ID)
	default:
		grown, err = g.srs.Earth.Circle(centre, d)
	}
	if err != nil {
		return nil, err
	}
	result, err := geoval.FromGeom(grown, g.srs.ID)
	if err == nil {
		a.call.lastBuffer.Store(&buffered{g.value, result, d, style})
	}
	return result, err
}
