package planner

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/jsonfunc"
	"github.com/pkdb/pkdb/engine/internal/scalar/numeric"
)

var one = expression.NewLiteral(int64(1), types.Int64)

func isAggregate(name string) bool {
	is, _ := planbuilder.IsMySQLAggregateFuncName(nil, name)
	return is && name != "any_value" || name == "st_collect"
}

// aggregate binds a call in the block that it belongs to. That is the innermost whose
// columns it names, which need not be the one in which it stands.
func (b *binder) aggregate(s *scope, call sqlparser.Expr) sql.Expression {
	var taken []int
	for inner := s; inner.outer != nil; inner = inner.outer {
		taken = append(taken, len(inner.call.Args))
	}
	before, within := b.levels, b.aggregating
	b.levels, b.aggregating = 0, true
	a, result := b.aggregateCall(s.in(false, false), call)
	named := b.levels & (1<<(s.depth+1) - 1)
	b.levels, b.aggregating = b.levels|before, within

	owner := s
	for named != 0 && owner.depth >= bits.Len64(named) {
		owner = owner.outer
	}
	if owner != s && owner.mayAggregate {
		for inner := s; inner.outer != nil; inner, taken = inner.outer, taken[1:] {
			inner.call.Args = inner.call.Args[:taken[0]]
		}
		return b.pass(b.aggregate(owner, call), owner, s)
	}
	if !s.mayAggregate || s.readsAggregate(a.Args...) || s.readsWindow(a.Args...) {
		b.refuse(1111, "HY000", "Invalid use of group function")
	}
	if at := slices.IndexFunc(s.aggregates, func(other *exec.Aggregate) bool {
		return other.Text == a.Text && slices.EqualFunc(a.Args, other.Args, same) && !slices.ContainsFunc(a.Args, scalar.Volatile)
	}); at >= 0 {
		return b.shown(result, expression.NewGetField(s.aggregates[at].Place, result.Type, a.Text, result.Nullable))
	}
	field := s.place(result.Type, a.Text, result.Nullable)
	a.Place, s.aggregates = field.Index(), append(s.aggregates, a)
	return b.shown(result, field)
}

// An outcome describes the results of an aggregate or a window function.
type outcome struct {
	Type     sql.Type
	Nullable bool
	// shownAs is set if they have more digits than the call's own type.
	shownAs sql.Type
}

// shown returns a call's value, given the field that has its outcome.
func (b *binder) shown(o outcome, field sql.Expression) sql.Expression {
	if o.shownAs == nil {
		return field
	}
	return scalar.Shown(b.ctx, field, o.shownAs)
}

// readsAggregate reports whether any of the expressions has an aggregate of this block.
func (bl *block) readsAggregate(list ...sql.Expression) bool {
	return slices.ContainsFunc(bl.aggregates, func(a *exec.Aggregate) bool {
		return slices.ContainsFunc(list, func(e sql.Expression) bool { return reads(e, a.Place) })
	})
}

// aggregateCall binds a call's arguments, and describes its result.
func (b *binder) aggregateCall(s *scope, e sqlparser.Expr) (*exec.Aggregate, outcome) {
	call, ok := e.(*sqlparser.FuncExpr)
	if !ok {
		return b.concatenation(s, e.(*sqlparser.GroupConcatExpr))
	}
	name, a := call.Name.Lowered(), new(exec.Aggregate)
	if name != "count" || len(call.Exprs) != 1 || argument(call.Exprs[0]) != nil {
		a.Args = b.arguments(s, call.Exprs)
	}
	if a.Text = strings.ToUpper(name) + "(" + exec.List(a.Args) + ")"; call.Distinct && a.Args != nil {
		a.Text, a.Distinct = strings.Replace(a.Text, "(", "(DISTINCT ", 1), scalar.OrdersOf(b.ctx, a.Args)
	}
	if name == "count" && (len(call.Exprs) == 1 || call.Distinct) {
		if len(a.Args) == 0 || !call.Distinct && !a.Args[0].IsNullable(b.ctx) && isLiteral(a.Args[0]) {
			a.Text, a.Args = "COUNT(*)", nil
		}
		a.New = func() scalar.Accumulator { return new(scalar.Count) }
		return a, outcome{Type: types.Int64}
	}

	if name == "st_collect" {
		if len(a.Args) != 1 {
			b.check(sql.ErrSyntaxError.New("ST_Collect takes one argument"))
		}
		a.New = func() scalar.Accumulator { return &scalar.Collection{Distinct: call.Distinct && call.Over != nil} }
		return a, outcome{Type: types.GeometryType{}, Nullable: true}
	}
	if len(a.Args) == 1 {
		own, err := numeric.BindAggregate(b.ctx, name, a.Args[0])
		if b.check(err); own != nil {
			if a.Args[0], a.New = own.Arg, own.New; a.Distinct != nil {
				a.Distinct = scalar.OrdersOf(b.ctx, a.Args)
			}
			if own.MoreDigits {
				return a, outcome{types.InternalDecimalType, own.Nullable, own.Type}
			}
			return a, outcome{Type: own.Type, Nullable: own.Nullable}
		}
	}

	// go-mysql-server checks the arguments and gives the type, even where it does no more.
	operands := make([]sql.Expression, len(a.Args))
	for i, arg := range a.Args {
		operands[i] = exec.Operand(i, arg)
	}
	f, _ := b.Analyzer.Catalog.Function(b.ctx, "", name)
	builtin, err := f.NewInstance(b.ctx, operands)
	b.check(err)
	result := outcome{Type: builtin.Type(b.ctx), Nullable: true}
	switch name {
	case "min", "max":
		if _, hasMembers := a.Args[0].Type(b.ctx).(sql.TypeWithCollation); hasMembers {
			a.Args[0] = scalar.AsText(b.ctx, a.Args[0]) // an ENUM goes by its text here
		}
		order := scalar.OrderOf(b.ctx, a.Args[0])
		a.New = func() scalar.Accumulator { return &scalar.Extreme{Order: order, Max: name == "max"} }
		result.Type = scalar.TypeOf(b.ctx, a.Args[0])
	case "json_arrayagg", "json_objectagg":
		a.New = jsonfunc.Aggregate(b.ctx, name, a.Args)
	default:
		a.New = func() scalar.Accumulator { return &scalar.Builtin{Call: builtin.(sql.Aggregation)} }
	}
	return a, result
}

func isLiteral(e sql.Expression) bool {
	_, ok := e.(*expression.Literal)
	return ok
}

// concatenation binds GROUP_CONCAT, whose arguments become the text and then the sort keys.
func (b *binder) concatenation(s *scope, call *sqlparser.GroupConcatExpr) (*exec.Aggregate, outcome) {
	parts := b.arguments(s, call.Exprs)
	text := parts[0]
	if len(parts) > 1 {
		whole := callOf("concat")
		for _, part := range parts {
			whole.Exprs = append(whole.Exprs, &sqlparser.AliasedExpr{Expr: Inject(part)})
		}
		text = b.apply(whole)
	}
	setting, err := b.ctx.GetSessionVariable(b.ctx, "group_concat_max_len")
	b.check(err)
	maxBytes, _, _ := types.Int32.Convert(b.ctx, setting)
	collation := scalar.CollationOf(b.ctx, text)
	c := scalar.Concatenation{Separator: ",", MaxBytes: int(maxBytes.(int32)), Binary: collation == sql.Collation_binary}
	if !call.Separator.DefaultSeparator {
		c.Separator = call.Separator.SeparatorString
	}

	a := &exec.Aggregate{Args: []sql.Expression{scalar.Convert(b.ctx, text, types.CreateLongText(collation))}}
	if call.Distinct != "" {
		a.Args = append(a.Args, parts...)
		a.Distinct = scalar.OrdersOf(b.ctx, a.Args)
	}
	counted := &scope{block: new(block)}
	for _, part := range parts {
		counted.aliases = append(counted.aliases, &column{expr: part})
	}
	for _, item := range call.OrderBy {
		key := b.ordinal(counted, item.Expr)
		if key == nil {
			key = &column{expr: b.value(s, item.Expr)}
		}
		c.OrderBy, a.Args = append(c.OrderBy, b.sortKey(exec.Operand(len(a.Args), key.expr), item)), append(a.Args, key.expr)
	}
	a.Text = sqlparser.String(call)
	a.New = func() scalar.Accumulator { fresh := c; return &fresh }
	if c.Binary {
		return a, outcome{Type: types.Blob, Nullable: true}
	}
	return a, outcome{Type: types.CreateText(collation), Nullable: true}
}
