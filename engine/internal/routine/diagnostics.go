package routine

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// diagnostics are what the last statement left. An expression or an assignment
// replaces them only if it raises a condition itself.
type diagnostics struct{ conditions []*condition }

// collect moves the session's warnings to those that the running statement has raised.
func (f *frame) collect() {
	for _, w := range f.ctx.Warnings() {
		f.raised = append(f.raised, conditionOf(w))
	}
	f.ctx.ClearWarnings()
}

// publish gives the session the area's conditions, as SHOW WARNINGS is to list them.
func (f *frame) publish() {
	for _, c := range f.area.conditions {
		f.ctx.Session.Warn(&sql.Warning{Level: c.level, Code: c.Num, Message: c.Message})
	}
}

// An inquiry is GET DIAGNOSTICS.
type inquiry struct {
	stacked bool
	// number picks a condition, and is nil if the items are the statement's.
	number  *leaf
	targets []Target
	items   []string
}

func (p *parser) inquiry() action {
	q := &inquiry{stacked: acceptOne(&p.reader, "CURRENT", "STACKED") == "STACKED"}
	p.expect("DIAGNOSTICS")
	items := []string{"NUMBER", "ROW_COUNT"}
	if p.accept("CONDITION") {
		q.number = p.selecting(p.parseExpr(p.textOf(func() { p.joined() })))
		items = append([]string{itemState}, settableItems...)
	}
	for more := true; more; more = p.accept(",") {
		q.targets = append(q.targets, p.target())
		p.expect("=")
		q.items = append(q.items, expectOne(&p.reader, items...))
	}
	return q
}

func (q *inquiry) do(f *frame) error {
	area := f.area
	if q.stacked {
		if f.handling == nil {
			return errStackedOutside.with()
		}
		area = f.handling.area
	}
	read := func(item string) Value {
		if item == "NUMBER" {
			return Value{int64(len(area.conditions)), types.Int64}
		}
		return Value{f.ctx.GetLastQueryInfo().RowCount.Load(), types.Int64}
	}
	if q.number != nil {
		n, err := q.number.integer(f)
		if err != nil {
			return err
		}
		if n < 1 || n > len(area.conditions) {
			// This is added to the area, and does not fail the statement.
			f.area.conditions = append(slices.Clip(f.area.conditions), &condition{SQLError: errConditionNumber.with(), level: levelError})
			return nil
		}
		read = area.conditions[n-1].item
	}
	for i, target := range q.targets {
		if err := target.Assign(f.ctx, read(q.items[i])); err != nil {
			return err
		}
	}
	return nil
}

func (c *condition) item(name string) Value {
	switch name {
	case itemNumber:
		return Value{int64(c.Num), types.Int64}
	case itemMessage:
		return Value{c.Message, types.LongText}
	case itemState:
		return Value{c.State, types.LongText}
	}
	return Value{c.items[name], types.LongText}
}
