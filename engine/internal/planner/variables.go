package planner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// variable binds a user's variable, or a system's.
func (b *binder) variable(name *sqlparser.ColName) sql.Expression {
	e := b.borrow(name)
	user, ok := e.(*expression.UserVar)
	if !ok || b.assigned == nil {
		return e
	}
	typ := b.assigned[strings.ToLower(user.Name)]
	if typ == nil {
		typ = user.Type(b.ctx)
	}
	if typ == types.Null {
		typ = types.CreateLongText(b.ctx.GetCollation()) // as in MySQL, and it may hold anything by the next row
	}
	return &changing{expression.NewUserVarWithType(user.Name, typ.Promote())}
}

// A changing variable is one that the statement may assign to, from one row to the next.
type changing struct{ *expression.UserVar }

func (*changing) IsNonDeterministic() bool { return true }

func (b *binder) assignment(variable *sqlparser.ColName, value sql.Expression) sql.Expression {
	name := b.borrow(variable).(*expression.UserVar).Name
	if value = scalar.AsText(b.ctx, value); b.assigned != nil {
		b.assigned[strings.ToLower(name)] = value.Type(b.ctx)
	}
	return &assignment{exec.Like{Expression: value}, name}
}

// An assignment is @name := value.
type assignment struct {
	exec.Like
	name string
}

func (*assignment) IsNonDeterministic() bool     { return true }
func (a *assignment) String() string             { return fmt.Sprintf("(@%s := %v)", a.name, a.Expression) }
func (a *assignment) Children() []sql.Expression { return []sql.Expression{a.Expression} }

func (a *assignment) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return &assignment{exec.Like{Expression: children[0]}, a.name}, nil
}

func (a *assignment) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	v, err := a.Expression.Eval(ctx, row)
	if err != nil {
		return nil, err
	}
	return v, scalar.SetVariable(ctx, a.name, v, scalar.TypeOf(ctx, a.Expression))
}

// An insertID is LAST_INSERT_ID(value). The value becomes the statement's insert id too.
type insertID struct {
	exec.Like
	into *uint64
}

func (*insertID) IsNonDeterministic() bool     { return true }
func (*insertID) Type(*sql.Context) sql.Type   { return types.Uint64 }
func (i *insertID) String() string             { return fmt.Sprintf("last_insert_id(%v)", i.Expression) }
func (i *insertID) Children() []sql.Expression { return []sql.Expression{i.Expression} }

func (i *insertID) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return &insertID{exec.Like{Expression: children[0]}, i.into}, nil
}

func (i *insertID) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	v, err := i.Expression.Eval(ctx, row)
	if v == nil || err != nil {
		return nil, err
	}
	if v, _, err = types.Uint64.Convert(ctx, v); err != nil {
		return nil, err
	}
	*i.into = v.(uint64)
	ctx.GetLastQueryInfo().LastInsertId.Store(int64(*i.into))
	return v, nil
}

// An anyValue is ANY_VALUE(value), which only excuses the value from ONLY_FULL_GROUP_BY.
type anyValue struct{ exec.Like }

var _ scalar.Transparent = (*anyValue)(nil)

func (*anyValue) Transparent()                 {}
func (a *anyValue) Children() []sql.Expression { return []sql.Expression{a.Expression} }

func (*anyValue) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return &anyValue{exec.Like{Expression: children[0]}}, nil
}

// notingUUIDs returns the value of a column, so that LAST_INSERT_UUID() gives the first
// that the statement draws for it. The column must be a primary key that has UUID() in its default.
func (b *binder) notingUUIDs(def *storage.Table, column int, value sql.Expression) sql.Expression {
	primary := def.PrimaryKey()
	if primary == nil || !slices.Contains(primary.Columns, column) || !strings.Contains(strings.ToLower(def.Columns[column].Default), "uuid()") {
		return value
	}
	if b.drawn == nil {
		b.drawn = exec.NewMemo[bool](b.frame)
	}
	noting, _, err := transform.Expr(b.ctx, value, func(_ *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if draw, ok := e.(*function.UUIDFunc); ok {
			return &notedUUID{draw, b.drawn}, transform.NewTree, nil
		}
		return e, transform.SameTree, nil
	})
	b.check(err)
	return noting
}

type notedUUID struct {
	*function.UUIDFunc
	drawn *exec.Memo[bool]
}

func (u *notedUUID) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	v, err := u.UUIDFunc.Eval(ctx, row)
	if err == nil {
		_, err = u.drawn.Get(func() (bool, error) {
			ctx.GetLastQueryInfo().LastInsertUUID.Store(v)
			return true, nil
		})
	}
	return v, err
}
