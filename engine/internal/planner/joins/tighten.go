package joins

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// Tighten makes an inner join of each outer one whose NULLs a condition would turn down: one of
// the group's own, or one that its rows must pass later.
func (g *Group) Tighten(later []sql.Expression) {
	for i := 0; i < len(g.Items); i++ {
		item := g.Items[i]
		refuses := func(e sql.Expression) bool { return needsValue(e, item.Places) }
		if item.Optional != nil && (slices.ContainsFunc(g.Conditions, refuses) || slices.ContainsFunc(later, refuses)) {
			g.Items, g.Conditions = slices.Replace(g.Items, i, i+1, item.Optional.Items...), append(g.Conditions, item.Optional.Conditions...)
			i = -1
		}
	}
}

// needsValue reports whether a condition cannot be true while some places are NULL.
func needsValue(condition sql.Expression, places exec.Places) bool {
	needs := func(i int) bool { return needsValue(condition.Children()[i], places) }
	switch e := condition.(type) {
	case *expression.And:
		return needs(0) || needs(1)
	case *expression.Or:
		return needs(0) && needs(1)
	case *scalar.Like:
		return isNull(e.Children()[0], places)
	case *exec.Any:
		return anyIsNull(e.Left, places)
	case *expression.Not:
		if test, ok := e.Child.(*expression.IsNull); ok {
			return isNull(test.Child, places)
		}
	case *scalar.Call:
		switch e.Function.Name {
		case "is true":
			return needs(0)
		case "between":
			return isNull(e.Args[0], places)
		}
	}
	return isNull(condition, places)
}

// strict has functions that are NULL if any argument is, as relations, casts and spatial functions are too.
var strict = strings.Fields(`+ - * / negate abs sqrt pow power radians degrees sin cos tan asin acos atan atan2
	round floor ceil ceiling truncate least greatest concat point kd_distance ` + scalar.Fitting)

// isNull reports whether e is sure to be NULL while some places are.
func isNull(e sql.Expression, places exec.Places) bool {
	switch e := scalar.Bare(e).(type) {
	case *expression.GetField:
		return places.Has(e.Index())
	case *expression.Not:
		return isNull(e.Child, places)
	case scalar.Defined:
		return e.Formula() != nil && isNull(e.Formula(), places)
	case sql.FunctionExpression:
		name := e.FunctionName()
		_, relates := scalar.Relations[name]
		family := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
		return (relates || slices.Contains(strict, name) || family("cast as ") || family("st_") || family("mbr")) && anyIsNull(e.Children(), places)
	}
	return false
}

func anyIsNull(list []sql.Expression, places exec.Places) bool {
	return slices.ContainsFunc(list, func(e sql.Expression) bool { return isNull(e, places) })
}
