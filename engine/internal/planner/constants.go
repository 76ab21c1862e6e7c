package planner

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// settle returns e with its constant calls, and the constants that it compares with,
// evaluated once for each run. An operand of arithmetic stays as it is, since a division
// looks into its operands to choose a scale.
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
	settled, fixed := make([]sql.Expression, len(children)), make([]bool, len(children))
	for i, child := range children {
		var differs bool
		settled[i], fixed[i], differs = b.settleWithin(child)
		constant, changed = constant && fixed[i], changed || differs
	}
	_, isCall := e.(sql.FunctionExpression)
	if constant = constant && !scalar.Volatile(e); constant && isCall && !computes(e) {
		return exec.Once(b.frame, e), true, true
	}
	switch e.(type) {
	case expression.Comparer, *expression.Between:
		for i, child := range settled {
			if fixed[i] && computes(child) {
				settled[i], changed = exec.Once(b.frame, child), true
			}
		}
	}
	if !changed {
		return e, constant, false
	}
	e, err := e.WithChildren(b.ctx, settled...)
	b.check(err)
	return e, constant, true
}

func computes(e sql.Expression) bool {
	_, ok := e.(expression.ArithmeticOp)
	return ok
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
