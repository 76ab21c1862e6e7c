package geoval

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"
)

// ParseWKT reads well-known text as MySQL spells it. It checks the syntax, and
// leaves the content to Validate.
func ParseWKT(text string, srid uint32) (types.GeometryValue, error) {
	r := wktReader{text: text, srid: srid}
	g := r.geometry(0)
	if r.skipSpace(); r.at < len(text) {
		r.expected("the end of the text")
	}
	if r.err != nil {
		return nil, r.err
	}
	return g, nil
}

// wktReader keeps its first error, after which it is at the end of the text.
type wktReader struct {
	text string
	at   int
	srid uint32
	err  error
}

func (r *wktReader) fail(err error) {
	if r.err == nil {
		r.err, r.at = err, len(r.text)
	}
}

func (r *wktReader) expected(what string) {
	if r.err == nil {
		r.fail(InvalidData.Errorf("expected %s at character %d of the WKT, and found %.20q", what, r.at+1, r.text[r.at:]))
	}
}

func (r *wktReader) skipSpace() {
	r.at = len(r.text) - len(strings.TrimLeft(r.text[r.at:], " \t\r\n\f\v"))
}

func (r *wktReader) accept(c byte) bool {
	if r.skipSpace(); r.at < len(r.text) && r.text[r.at] == c {
		r.at++
		return true
	}
	return false
}

func (r *wktReader) require(c byte) {
	if !r.accept(c) {
		r.expected(fmt.Sprintf("%q", c))
	}
}

// peek returns the next word or number.
func (r *wktReader) peek() string {
	r.skipSpace()
	end := r.at
	for end < len(r.text) && r.text[end] > ' ' && r.text[end] != '(' && r.text[end] != ')' && r.text[end] != ',' {
		end++
	}
	return r.text[r.at:end]
}

func (r *wktReader) acceptWord(word string) bool {
	if !strings.EqualFold(r.peek(), word) {
		return false
	}
	r.at += len(word)
	return true
}

func (r *wktReader) number() float64 {
	token := r.peek()
	x, err := strconv.ParseFloat(token, 64)
	if err != nil || strings.ContainsAny(token, "nNxX_") { // Go also reads NaN, Inf and hexadecimal
		r.expected("a finite number")
		return 0
	}
	r.at += len(token)
	return x
}

func wktList[G any](r *wktReader, element func() G) []G {
	r.require('(')
	list := []G{element()}
	for r.accept(',') {
		list = append(list, element())
	}
	r.require(')')
	return list
}

func (r *wktReader) position() types.Point {
	x := r.number()
	return types.Point{SRID: r.srid, X: x, Y: r.number()}
}

func (r *wktReader) point() types.Point {
	r.require('(')
	p := r.position()
	r.require(')')
	return p
}

// member reads a point of a MULTIPOINT, where the parentheses are optional.
func (r *wktReader) member() types.Point {
	if r.peek() == "" {
		return r.point()
	}
	return r.position()
}

func (r *wktReader) line() types.LineString {
	return types.LineString{SRID: r.srid, Points: wktList(r, r.position)}
}

func (r *wktReader) polygon() types.Polygon {
	return types.Polygon{SRID: r.srid, Lines: wktList(r, r.line)}
}

func (r *wktReader) geometry(depth int) types.GeometryValue {
	switch {
	case r.acceptWord("POINT"):
		return r.point()
	case r.acceptWord("LINESTRING"):
		return r.line()
	case r.acceptWord("POLYGON"):
		return r.polygon()
	case r.acceptWord("MULTIPOINT"):
		return types.MultiPoint{SRID: r.srid, Points: wktList(r, r.member)}
	case r.acceptWord("MULTILINESTRING"):
		return types.MultiLineString{SRID: r.srid, Lines: wktList(r, r.line)}
	case r.acceptWord("MULTIPOLYGON"):
		return types.MultiPolygon{SRID: r.srid, Polygons: wktList(r, r.polygon)}
	case r.acceptWord("GEOMETRYCOLLECTION"), r.acceptWord("GEOMCOLLECTION"):
		if depth == MaxDepth {
			r.fail(errTooDeep)
			return nil
		}
		start := r.at
		if r.acceptWord("EMPTY") || r.accept('(') && r.accept(')') {
			return types.GeomColl{SRID: r.srid}
		}
		r.at = start
		return types.GeomColl{SRID: r.srid, Geoms: wktList(r, func() types.GeometryValue { return r.geometry(depth + 1) })}
	}
	r.expected("a geometry type such as POINT")
	return nil
}

// AppendWKT appends the well-known text of g, as MySQL writes it.
func AppendWKT(dst []byte, g types.GeometryValue) []byte {
	dst = append(dst, strings.ToUpper(KindOf(g).String())...)
	switch g := g.(type) {
	case types.Point:
		return appendPoint(dst, g)
	case types.LineString:
		return appendLine(dst, g)
	case types.Polygon:
		return appendPolygon(dst, g)
	case types.MultiPoint:
		return appendList(dst, g.Points, appendPoint)
	case types.MultiLineString:
		return appendList(dst, g.Lines, appendLine)
	case types.MultiPolygon:
		return appendList(dst, g.Polygons, appendPolygon)
	}
	if members := g.(types.GeomColl).Geoms; len(members) > 0 {
		return appendList(dst, members, AppendWKT)
	}
	return append(dst, " EMPTY"...)
}

func appendList[G any](dst []byte, list []G, element func([]byte, G) []byte) []byte {
	dst = append(dst, '(')
	for i, item := range list {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = element(dst, item)
	}
	return append(dst, ')')
}

func appendPosition(dst []byte, p types.Point) []byte {
	return AppendDouble(append(AppendDouble(dst, p.X), ' '), p.Y)
}

func appendPoint(dst []byte, p types.Point) []byte {
	return append(appendPosition(append(dst, '('), p), ')')
}

func appendLine(dst []byte, l types.LineString) []byte {
	return appendList(dst, l.Points, appendPosition)
}
func appendPolygon(dst []byte, p types.Polygon) []byte { return appendList(dst, p.Lines, appendLine) }

// AppendDouble appends the shortest digits that identify x, as MySQL lays them
// out: with an exponent only below 1e-15 and for whole numbers from 1e15.
func AppendDouble(dst []byte, x float64) []byte {
	if size := math.Abs(x); x == 0 || size >= 1e-15 && size < 1e15 || size >= 1e15 && x != math.Trunc(x) {
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	}
	var scratch [32]byte
	return append(dst, bytes.Replace(strconv.AppendFloat(scratch[:0], x, 'e', -1, 64), []byte("e+"), []byte("e"), 1)...)
}
