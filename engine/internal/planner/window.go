package planner

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A signature is the number of arguments that a window function takes, and its type. That
// is nil where it is the first argument's.
type signature struct {
	least, most int
	typ         sql.Type
}

// windowTypes has the window functions that are not aggregates.
var windowTypes = map[string]*signature{
	"row_number": {typ: types.Int64}, "rank": {typ: types.Uint64}, "dense_rank": {typ: types.Uint64},
	"percent_rank": {typ: types.Float64}, "cume_dist": {typ: types.Float64}, "ntile": {1, 1, types.Uint64},
	"lag": {least: 1, most: 3}, "lead": {least: 1, most: 3},
	"first_value": {least: 1, most: 1}, "last_value": {least: 1, most: 1}, "nth_value": {least: 2, most: 2},
}

func (b *binder) window(outside *scope, e *sqlparser.FuncExpr) sql.Expression {
	e = dialect.Windowed(e)
	name := e.Name.Lowered()
	switch {
	case !outside.mayWindow:
		b.refuse(3593, "HY000", "You cannot use the window function '%s' in this context", name)
	case e.Distinct && name != "st_collect":
		b.check(backend.Unsupported("DISTINCT in a window function"))
	case windowTypes[name] == nil && !isAggregate(name):
		b.check(sql.ErrSyntaxError.New(name + " is not a window function"))
	}
	s := outside.in(true, false)
	if s.aliases == nil {
		s.aliases = s.earlier
	}
	call, result := new(exec.WindowCall), outcome{}
	if sig := windowTypes[name]; sig != nil {
		call.Name, call.Args = name, b.arguments(s, e.Exprs)
		call.Text = strings.ToUpper(name) + "(" + exec.List(call.Args) + ")"
		result = b.completeArguments(call, sig)
	} else {
		var a *exec.Aggregate
		a, result = b.aggregateCall(s, e)
		call.Aggregate = *a
	}

	def := b.inherited(s.block, (*sqlparser.WindowDef)(e.Over), nil)
	w := new(exec.Window)
	for _, key := range def.PartitionBy {
		w.PartitionBy = append(w.PartitionBy, b.sortKey(b.value(s, key), new(sqlparser.Order)))
	}
	for _, key := range def.OrderBy {
		w.OrderBy = append(w.OrderBy, b.sortKey(b.value(s, key.Expr), key))
	}
	if call.Extent = b.extent(s, def.Frame, w.OrderBy); s.readsWindow(slices.Concat(call.Args, w.Expressions())...) {
		b.refuse(3595, "HY000", "You cannot nest a window function in the specification of a window")
	}
	alike := func(x, y scalar.Key) bool { return x.Descending == y.Descending && same(x.Expr, y.Expr) }
	if at := slices.IndexFunc(s.windows, func(other *exec.Window) bool {
		return slices.EqualFunc(w.PartitionBy, other.PartitionBy, alike) && slices.EqualFunc(w.OrderBy, other.OrderBy, alike)
	}); at >= 0 {
		w = s.windows[at]
	} else {
		s.windows = append(s.windows, w)
	}
	field := s.place(result.Type, call.Text, result.Nullable)
	call.Place, w.Calls = field.Index(), append(w.Calls, call)
	return b.shown(result, field)
}

// completeArguments checks those of a call, adds the ones left out, and describes its result.
func (b *binder) completeArguments(call *exec.WindowCall, sig *signature) outcome {
	given := len(call.Args)
	switch {
	case given < sig.least || given > sig.most:
		b.check(sql.ErrInvalidArgumentNumber.New(call.Name, sig.most, given))
	case sig.typ != nil:
		return outcome{Type: sig.typ}
	case sig.most == 3:
		call.Args = append(call.Args, []sql.Expression{one, expression.NewLiteral(nil, types.Null)}[given-1:]...)
		typ := scalar.Holding(b.ctx, call.Args[0], call.Args[2])
		call.Args[0], call.Args[2] = scalar.Held(b.ctx, call.Args[0], typ), scalar.Held(b.ctx, call.Args[2], typ)
		return outcome{Type: typ, Nullable: true}
	}
	return outcome{Type: scalar.TypeOf(b.ctx, call.Args[0]), Nullable: true}
}

// readsWindow reports whether any of the expressions has a window function of this block.
func (bl *block) readsWindow(list ...sql.Expression) bool {
	for _, w := range bl.windows {
		for _, call := range w.Calls {
			if slices.ContainsFunc(list, func(e sql.Expression) bool { return reads(e, call.Place) }) {
				return true
			}
		}
	}
	return false
}

// inherited returns a window with what it takes from the one that it names. heirs are
// those that have led to it.
func (b *binder) inherited(bl *block, def *sqlparser.WindowDef, heirs []*sqlparser.WindowDef) sqlparser.WindowDef {
	if def.NameRef.IsEmpty() {
		return *def
	}
	at := slices.IndexFunc(bl.named, func(w *sqlparser.WindowDef) bool { return w.Name.Equal(def.NameRef) })
	if at < 0 {
		b.check(sql.ErrUnknownWindowName.New(def.NameRef.Lowered()))
	}
	if slices.Contains(heirs, def) {
		b.check(sql.ErrCircularWindowInheritance.New())
	}
	whole := b.inherited(bl, bl.named[at], append(heirs, def))
	if def.PartitionBy != nil && whole.PartitionBy != nil || def.OrderBy != nil && whole.OrderBy != nil || def.Frame != nil && whole.Frame != nil {
		b.check(sql.ErrInvalidWindowInheritance.New(def.Name.String(), def.NameRef.String(), "both have the same clause"))
	}
	whole.PartitionBy, whole.OrderBy = slices.Concat(whole.PartitionBy, def.PartitionBy), slices.Concat(whole.OrderBy, def.OrderBy)
	if def.Frame != nil {
		whole.Frame = def.Frame
	}
	return whole
}

func (b *binder) extent(s *scope, frame *sqlparser.Frame, order scalar.Keys) exec.Extent {
	if frame == nil {
		return exec.Extent{ByValue: true, Start: exec.Edge{Side: -1}}
	}
	x := exec.Extent{ByValue: frame.Unit == sqlparser.RangeUnit}
	x.Start = b.edge(s, frame.Extent.Start, x.ByValue, order)
	if frame.Extent.End != nil {
		x.End = b.edge(s, frame.Extent.End, x.ByValue, order)
	}
	if x.Start.Side > x.End.Side || x.Start == (exec.Edge{Side: 1}) || x.End == (exec.Edge{Side: -1}) {
		b.refuse(3586, "HY000", "Window frame start or end is negative, NULL or of non-integral type")
	}
	return x
}

func (b *binder) edge(s *scope, bound *sqlparser.FrameBound, byValue bool, order scalar.Keys) (e exec.Edge) {
	switch bound.Type {
	case sqlparser.UnboundedPreceding, sqlparser.ExprPreceding:
		e.Side = -1
	case sqlparser.UnboundedFollowing, sqlparser.ExprFollowing:
		e.Side = 1
	}
	switch {
	case bound.Expr == nil:
	case !byValue:
		e.Offset = b.value(s, bound.Expr)
	case len(order) != 1 || types.IsText(order[0].Expr.Type(b.ctx)):
		b.refuse(3587, "HY000", "Window with RANGE N PRECEDING/FOLLOWING frame requires exactly one ORDER BY expression, of numeric or temporal type")
	default:
		key, offset, operator := order[0].Expr, b.operand(s, dialect.Distance(bound)), sqlparser.PlusStr
		if e.Side < 0 != order[0].Descending {
			operator = sqlparser.MinusStr
		}
		if n := scalar.NumberOf(b.ctx, key); types.IsInteger(key.Type(b.ctx)) {
			n.Kind = scalar.KindDecimal
			key = scalar.Convert(b.ctx, key, n.Type()) // the edge may lie outside the key's type
		}
		e.Offset = b.apply(&sqlparser.BinaryExpr{Operator: operator, Left: Inject(key), Right: Inject(offset)})
	}
	return e
}

// narrowRanks tells a block's one window of a reader's condition, if that wants only the first few rows of each partition.
func (bl *block) narrowRanks(condition sql.Expression, first int) {
	w := bl.windows[0]
	if len(w.Calls) != 1 || w.Calls[0].Name != "row_number" && w.Calls[0].Name != "rank" || slices.ContainsFunc(expressions(bl.results), scalar.Volatile) {
		return
	}
	name, args := scalar.Called(condition)
	var rank, last sql.Expression
	switch {
	case name == "between":
		rank, last = args[0], args[2]
	case (name == "=" || name == "<" || name == "<=") && exec.ReadsRow(args[0]):
		rank, last = args[0], args[1]
	case name == "=" || name == ">" || name == ">=":
		rank, last = args[1], args[0]
	default:
		return
	}
	if place := position(rank); place >= 0 && !exec.ReadsRow(last) && position(scalar.Bare(bl.results[place-first].expr)) == w.Calls[0].Place {
		w.Last = last
	}
}
