package routine

import (
	"context"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A Target is something that a value can be assigned to.
type Target interface {
	Assign(*sql.Context, Value) error
}

// TargetOf returns what an argument of CALL names, or nil if it is not a variable.
func TargetOf(argument sqlparser.Expr) Target {
	switch e := argument.(type) {
	case sqlparser.InjectedExpr:
		if v, ok := e.Expression.(*variable); ok && v.checkAssignable() == nil {
			return v
		}
	case *sqlparser.ColName:
		if name, scope, _, err := sqlparser.VarScopeForColName(e); err == nil && scope == sqlparser.SetScope_User {
			return UserVariable(name.Name.String())
		}
	}
	return nil
}

// A UserVariable is the name of one, without the @.
type UserVariable string

// Assign implements Target. Such a variable holds a date or a member of an ENUM as text.
func (name UserVariable) Assign(ctx *sql.Context, v Value) (err error) {
	if backend.HasMembers(v.Type) || scalar.IsTemporal(v.Type) {
		if v, err = v.as(ctx, types.CreateLongText(ctx.GetCollation()), string(name)); err != nil {
			return err
		}
	}
	return scalar.SetVariable(ctx, string(name), v.Datum, v.Type)
}

// A home is one of a frame's rows of values.
type home uint8

const (
	local home = iota
	oldRow
	newRow
)

// A variable is a parameter, a declared variable, or a column of a trigger's OLD or
// NEW. As an expression, it reads the running frame of its routine.
type variable struct {
	routine *Routine
	name    string
	typ     sql.Type
	home    home
	slot    int
}

var (
	_ sql.Expression         = (*variable)(nil)
	_ sql.CollationCoercible = (*variable)(nil)
	_ sqlparser.Injectable   = (*variable)(nil)
)

// field returns a column of OLD or NEW, or nil if row is neither.
func (p *parser) field(row, column string) *variable {
	r := p.routine
	v := &variable{routine: r, name: column}
	switch row = strings.ToUpper(row); {
	case r.Kind != Trigger || row != "OLD" && row != "NEW":
		return nil
	case row == "OLD" && r.Event == Insert, row == "NEW" && r.Event == Delete:
		p.fail(sql.ErrInvalidUseOfOldNew.New(row, r.Event))
	}
	if v.home = oldRow; row == "NEW" {
		v.home = newRow
	}
	if r.table == nil { // only the syntax is being checked
		return v
	}
	if v.slot = r.table.Column(column); v.slot < 0 {
		p.fail(sql.ErrUnknownColumn.New(column, row))
		return v
	}
	v.typ = r.table.Columns[v.slot].Type
	return v
}

func (v *variable) checkAssignable() error {
	switch {
	case v.home == oldRow:
		return sql.ErrInvalidUpdateOfOldRow.New()
	case v.home == newRow && v.routine.Timing == After:
		return sql.ErrInvalidUpdateInAfterTrigger.New()
	}
	return nil
}

func (v *variable) row() sql.Row {
	switch f := v.routine.running; v.home {
	case oldRow:
		return f.old
	case newRow:
		return f.new
	default:
		return f.values
	}
}

// Assign implements Target.
func (v *variable) Assign(ctx *sql.Context, value Value) error {
	value, err := value.as(ctx, v.typ, v.name)
	if err == nil {
		v.row()[v.slot] = value.Datum
	}
	return err
}

func (v *variable) Eval(*sql.Context, sql.Row) (any, error) { return v.row()[v.slot], nil }

func (v *variable) Type(*sql.Context) sql.Type { return v.typ }
func (*variable) IsNullable(*sql.Context) bool { return true }
func (*variable) Resolved() bool               { return true }
func (*variable) Children() []sql.Expression   { return nil }

func (v *variable) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return v, nil
}

func (v *variable) WithResolvedChildren(context.Context, []any) (any, error) { return v, nil }

// String tells the variable from any column, since planners match expressions by their text.
func (v *variable) String() string {
	return [...]string{oldRow: "OLD.", newRow: "NEW."}[v.home] + v.name + "@" + strconv.Itoa(v.slot)
}

func (v *variable) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return coercibility(ctx, v.typ)
}

// coercibility is that of a column of the type.
func coercibility(ctx *sql.Context, typ sql.Type) (sql.CollationID, byte) {
	const implicit = 2
	if collated, ok := typ.(sql.TypeWithCollation); ok {
		return collated.Collation(), implicit
	}
	return typ.CollationCoercibility(ctx)
}

// A rowCount is a variable in LIMIT, where go-mysql-server's binder takes nothing
// but a literal. A plan that has one therefore serves only one run.
type rowCount struct{ *variable }

func (c rowCount) WithResolvedChildren(context.Context, []any) (any, error) {
	value := c.row()[c.slot]
	if value == nil {
		value = c.typ.Zero()
	}
	return expression.NewLiteral(value, c.typ), nil
}
