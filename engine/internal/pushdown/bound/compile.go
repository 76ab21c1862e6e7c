package bound

import (
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/storage"
)

// An Expr is a compiled expression. It holds no values, so one plan can be run
// many times, and at once.
type Expr struct {
	// Bind evaluates the constants for one search.
	Bind func(*Env) Func
	// Complete says that every part of the expression is understood.
	Complete bool
	// Selective says that its outcomes differ from one cell to another, in a way
	// that lets a search skip some.
	Selective bool
	// Probes says that it takes a value from the Known part of a frame.
	Probes bool
	// Dims has a bit for each indexed column that it depends on.
	Dims uint16
	// IsDistance says that it is a distance between the indexed column and a constant.
	IsDistance bool

	// faithful says that outcomes that round to one float64 below 2⁵³ are equal.
	faithful bool
	// isAxis says that it is an indexed column, and isConstant that it needs no cell.
	isAxis, isConstant bool
}

// A Func returns the outcomes of an expression for the rows of a cell.
type Func func(*Cell) Values

// Env is what one search knows before it starts.
type Env struct {
	Ctx *sql.Context
	// Row holds the Known slots.
	Row sql.Row
	// SRS is the system of every value in the indexed column, if that is a
	// geometry column.
	SRS *geoval.SRS
	// Rows are the table's.
	Rows *storage.View

	// Hint, if it has corners, is narrowed by each limit on a coordinate that Bind
	// meets, wherever that stands in an expression. It is the filter's region if
	// the filter is a plain box, and otherwise means nothing.
	Hint Cell
	// Floor is set by each distance from one point that Bind meets, if that has a
	// geo.Floor. It returns the one for the points in a box, or nil.
	Floor func(geo.Box) geo.Floor
}

func (env *Env) hint(dim int, s geo.Span) {
	if h := &env.Hint; h.Lo != nil {
		h.Lo[dim], h.Hi[dim] = max(h.Lo[dim], s.Lo), min(h.Hi[dim], s.Hi)
	}
}

// evaluate returns the value of a constant.
func (env *Env) evaluate(t Term) (any, error) {
	v, err := t.Expr.Eval(env.Ctx, env.Row)
	if err != nil {
		return nil, err
	}
	return sql.UnwrapAny(env.Ctx, v)
}

// A Compiler compiles expressions for one index.
type Compiler struct {
	ctx   *sql.Context
	table *storage.Table
	index *storage.Index
	// sources has the column from which each coordinate of a generated point is taken, or -1.
	sources [2]int
	// roughly lets a column outside the index stand for all the values that it has in the table.
	roughly bool
	// budget ends the expansion of aliases, which can double at every level.
	budget int
}

// NewCompiler returns a Compiler for the expressions of one query.
func NewCompiler(ctx *sql.Context, table *exec.Table, index *storage.Index) *Compiler {
	c := &Compiler{ctx: ctx, table: table.Table.Definition(), index: index, sources: [2]int{-1, -1}, budget: 50_000}
	if generated := table.Generated[index.Columns[0]]; generated != nil {
		c.sources = c.sourcesOf(Term{generated, FrameOf(c.table)})
	}
	return c
}

// Key compiles t, and returns nil if any of it is not understood.
func (c *Compiler) Key(t Term) *Expr {
	if e := c.number(t); e != nil && e.Complete {
		return e
	}
	return nil
}

// Order compiles the first of some sort keys that a search can go by, or returns nils. That is
// the second if the first is a flag, as in ORDER BY d IS NULL, d.
func (c *Compiler) Order(keys []Term) (flag, key *Expr) {
	for _, t := range keys[:min(len(keys), 2)] {
		switch e, typ := c.Key(t), t.Expr.Type(c.ctx); {
		case e == nil || e.isConstant:
			return nil, nil
		case e.Selective && !types.IsBoolean(typ):
			return flag, e
		case types.IsInteger(typ):
			flag = e
		default:
			return nil, nil
		}
	}
	return nil, nil
}

// number is Key, except that the result need not be Complete.
func (c *Compiler) number(t Term) *Expr {
	if c.budget--; c.budget < 0 {
		return nil
	}
	t = t.Resolve()
	switch t.Expr.(type) {
	case *expression.And, *expression.Or, *expression.Not:
		if e := c.Condition(t); e.Complete {
			return e
		}
		return nil
	}
	if t.IsConstant() {
		return c.constant(t)
	}
	if exec.Position(t.Expr) >= 0 {
		return c.column(t)
	}
	if _, tests := t.Expr.(*expression.IsNull); tests {
		return c.isNull(t.Child(0))
	}
	name := functionName(t.Expr)
	switch name {
	case "<", "<=", "=", ">=", ">":
		return c.comparison(t, scalar.Relations[name])
	case "between":
		return c.between(t)
	case "is true", "is false":
		return c.isTrue(t.Child(0), name == "is true")
	case "is not true", "is not false":
		return not(c.isTrue(t.Child(0), name == "is not true"))
	case "+", "-", "*", "/":
		return c.arithmetic(t, name)
	case "cast as decimal", "cast as double", "cast as real", "cast as float", "cast as signed", "cast as unsigned", "convert", scalar.Fitting:
		return c.cast(t)
	case "isnull":
		return c.isNull(t.Child(0))
	case "ifnull", "coalesce":
		return c.firstValue(t)
	case "if", "case":
		return c.choice(t)
	}
	if e := c.spatial(t, name); e != nil {
		return e
	}
	return c.function(t, name)
}

func functionName(e sql.Expression) string {
	if f, ok := e.(sql.FunctionExpression); ok {
		return strings.ToLower(f.FunctionName())
	}
	return ""
}

// derive returns an expression that is computed from the operands, or nil if
// one of them is.
func derive(bind func(*Env) Func, operands ...*Expr) *Expr {
	e := &Expr{Bind: bind, Complete: true}
	for _, operand := range operands {
		if operand == nil {
			return nil
		}
		e.Complete = e.Complete && operand.Complete
		e.Selective = e.Selective || operand.Selective
		e.Probes = e.Probes || operand.Probes
		e.Dims |= operand.Dims
	}
	return e
}

func fixed(v Values) Func { return func(*Cell) Values { return v } }

// given describes a constant operand, for derive, or is nil if t is not one.
func given(t Term) *Expr {
	if !t.IsConstant() {
		return nil
	}
	e := &Expr{Complete: true, isConstant: true}
	t.Reads(func(Slot) { e.Probes = true })
	return e
}

// isNumeric reports whether a type's values are plain numbers. There are other rules
// for dates, enumerations, bits and binary strings.
func isNumeric(t sql.Type) bool {
	return types.IsInteger(t) || types.IsFloat(t) || types.IsDecimal(t)
}

// maxFaithfulDigits is the most decimal digits that survive a float64.
const maxFaithfulDigits = 15

func (c *Compiler) constant(t Term) *Expr {
	typ := t.Expr.Type(c.ctx)
	if !isNumeric(typ) && !types.IsTextOnly(typ) && typ != types.Null {
		return nil
	}
	e := given(t)
	e.faithful = true
	e.Bind = func(env *Env) Func { return fixed(env.number(t)) }
	if scalar.HasMoreDigits(t.Expr) {
		// Arithmetic gets them all, and other uses may not.
		all := Term{scalar.AsNumber(c.ctx, t.Expr, scalar.KindDecimal), t.Frame}
		e.Bind = func(env *Env) Func { return fixed(env.number(t).Union(env.number(all))) }
	}
	return e
}

// number evaluates a constant. One that a float64 may not tell from its
// neighbours gets some width, so that a tie with it is never certain.
func (env *Env) number(t Term) Values {
	v, err := env.evaluate(t)
	if err != nil {
		return anything
	}
	x, ok := storage.Coordinate(v)
	digits := 0
	switch v := v.(type) {
	case nil:
		return null
	case bool:
		return truth(v, !v)
	case *apd.Decimal:
		digits = int(v.NumDigits())
	case string:
		x, err = strconv.ParseFloat(v, 64)
		ok, digits = err == nil && strings.Trim(v, "0123456789.-") == "", len(v)
	}
	if !ok {
		return anything
	}
	if digits > maxFaithfulDigits {
		return numbers(geo.Span{Lo: math.Nextafter(x, math.Inf(-1)), Hi: math.Nextafter(x, math.Inf(1))})
	}
	return numbers(exactly(x).Span)
}
