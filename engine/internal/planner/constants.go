package planner

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// settle returns e with its constant calls evaluated once for each run.
func (b *binder) settle(e sql.Expression) sql.Expression {
	if b.plain {
		return e
	}
	settled, _, _ := b.settleWithin(e)
	return settled
}

func (b *binder) settleWithin(e sql.Expression) (_ sql.Expression, constant, changed bool) {
	children := e.Children()
	if len(children) == 0 || position(children[0]) < 0 && isField(children[0]) {
		return e, position(e) < 0 && !scalar.Volatile(e), false
	}
	constant = true
	settled := make([]sql.Expression, len(children))
	for i, child := range children {
		var fixed, differs bool
		settled[i], fixed, differs = b.settleWithin(child)
		constant, changed = constant && fixed, changed || differs
	}
	_, isCall := e.(sql.FunctionExpression)
	if constant = constant && !scalar.Volatile(e); constant && scalar.HasMoreDigits(e) {
		return scalar.Shown(b.ctx, exec.Once(b.frame, scalar.AsNumber(b.ctx, e, scalar.KindDecimal)), e.Type(b.ctx)), true, true
	} else if constant && isCall {
		return exec.Once(b.frame, e), true, true
	}
	if !changed {
		return e, constant, false
	}
	e, err := e.WithChildren(b.ctx, settled...)
	b.check(err)
	return e, constant, true
}

func isField(e sql.Expression) bool {
	_, ok := e.(*expression.GetField)
	return ok
}

func (b *binder) settleAll(list []sql.Expression) {
	for i, e := range list {
		list[i] = b.settle(e)
	}
}
