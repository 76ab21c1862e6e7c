package scan

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/storage"
)

const variable = "pkd_scan"

// Variable defines the session variable without which every row is decoded whole.
func Variable() sql.SystemVariable {
	return &sql.MysqlSystemVariable{
		Name: variable, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
		Type: types.NewSystemBoolType(variable), Default: int8(1),
	}
}

// IsOn reports whether that is.
func IsOn(ctx *sql.Context) bool {
	on, _ := ctx.GetSessionVariable(ctx, variable)
	return on != int8(0)
}

// A Demand is what the nodes above a table want of it.
type Demand struct {
	// Conditions must all be true of a row for it to matter, and are in the order in which they are evaluated.
	Conditions []bound.Term
	// Consumer, if set, takes the rows that pass them, with no other node between. Frame is that of its rows.
	Consumer exec.Node
	Frame    bound.Frame
}

// A Plan is as much of a demand as can be met on cells. The zero value keeps every row.
type Plan struct {
	conditions []condition
	// doubts says that other conditions follow those.
	doubts bool
	totals *totals
	first  *first
	cells  int
}

// NewPlan returns nil if that is nothing.
func NewPlan(ctx *sql.Context, def *storage.Table, d Demand) *Plan {
	c, p := compiler{ctx: ctx, def: def}, new(Plan)
	for _, t := range d.Conditions {
		known := c.condition(t)
		if p.doubts = known == nil; p.doubts {
			break
		}
		p.conditions = append(p.conditions, known)
	}
	switch n := d.Consumer.(type) {
	case *exec.Group:
		if !p.doubts {
			p.totals = c.totals(n, d.Frame)
		}
	case *exec.Sort:
		if !p.doubts {
			p.first = c.first(n, d.Frame)
		}
	}
	if p.cells = c.cells; !p.Filters() && p.totals == nil && p.first == nil {
		return nil
	}
	return p
}

// Filters reports whether it tests any condition. p may be nil.
func (p *Plan) Filters() bool { return p != nil && p.conditions != nil }

// String is what a printed plan adds to the table's line. p may be nil.
func (p *Plan) String() string {
	if p == nil {
		return ""
	}
	var jobs []string
	if p.Filters() {
		jobs = append(jobs, "filter")
	}
	if p.totals != nil {
		jobs = append(jobs, "totals")
	}
	if p.first != nil {
		jobs = append(jobs, "first")
	}
	return ", on cells: " + strings.Join(jobs, ", ")
}

// A Filter has the tests of one run.
type Filter struct {
	*Plan
	tests []test
	own   row
}

// Filter evaluates the constants. known has the columns of the tables before this one.
func (p *Plan) Filter(ctx *sql.Context, known sql.Row) *Filter {
	f := &Filter{Plan: p, tests: make([]test, len(p.conditions)), own: row{cells: make([][]byte, p.cells)}}
	r := &run{ctx, known, ctx.WarningCount()}
	for i, c := range p.conditions {
		f.tests[i] = c(r)
	}
	return f
}

func (f *Filter) judge(r *row, id uint64, cells []byte) verdict {
	if !r.split(id, cells) {
		return inDoubt
	}
	for _, t := range f.tests {
		if v := t(r); v != isTrue {
			return v
		}
	}
	if f.doubts {
		return inDoubt
	}
	return isTrue
}

// Drops reports whether a row certainly fails.
func (f *Filter) Drops(reader backend.Reader, id uint64) (bool, error) {
	cells, err := reader.View().Cells(id)
	if cells == nil {
		return false, err
	}
	v := f.judge(&f.own, id, cells)
	return v == isFalse || v == isNull, nil
}
