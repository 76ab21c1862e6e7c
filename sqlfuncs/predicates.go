package sqlfuncs

import (
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

func predicates() []function {
	list := []function{
		{name: "st_isvalid", minArgs: 1, maxArgs: 1, result: types.Boolean, eval: isValid},
		{name: "st_validate", minArgs: 1, maxArgs: 1, result: types.GeometryType{}, eval: validate},
		{name: "st_issimple", minArgs: 1, maxArgs: 1, result: types.Boolean, eval: isSimple},
		{name: "st_isempty", minArgs: 1, maxArgs: 1, result: types.Boolean, eval: isEmpty},
	}
	for name, p := range geoval.Predicates {
		list = append(list, function{name: name, minArgs: 2, maxArgs: 2, result: types.Boolean,
			eval: func(a arguments) (any, error) { return relate(a, p) }})
	}
	return list
}

func relate(a arguments, p geoval.Predicate) (any, error) {
	g, h, err := a.pair()
	if err != nil {
		return nil, err
	}
	if emptyG, emptyH := geoval.IsEmpty(g.value), geoval.IsEmpty(h.value); emptyG || emptyH {
		if p.Predicate == geo.Equals {
			return emptyG && emptyH, nil
		}
		return nil, nil
	}
	var holds, defined bool
	if point, ok := g.point(); ok {
		holds, defined = p.RelatePoint(point, h.ready()).Test(p.Predicate)
	} else if point, ok := h.point(); ok {
		holds, defined = p.RelatePoint(point, g.ready()).Transpose().Test(p.Predicate)
	} else if p.OfMBRs {
		holds, defined = g.shape().MBR().Relate(h.shape().MBR()).Test(p.Predicate)
	} else {
		holds, defined, err = g.shape().Test(p.Predicate, h.shape())
	}
	if !defined {
		return nil, err
	}
	return holds, nil
}

func isValid(a arguments) (any, error) {
	g, err := a.geometry(0)
	if err != nil || geoval.IsEmpty(g.value) {
		return true, err
	}
	return g.shape().IsValid()
}

func validate(a arguments) (any, error) {
	if valid, err := isValid(a); err != nil || valid == false {
		return nil, err
	}
	return geoval.FromSQL(a.values[0])
}

func isSimple(a arguments) (any, error) {
	g, err := a.geometry(0)
	if err != nil || geoval.IsEmpty(g.value) {
		return true, err
	}
	return g.shape().IsSimple()
}

func isEmpty(a arguments) (any, error) {
	g, err := a.geometry(0)
	return err == nil && geoval.IsEmpty(g.value), err
}
