package write

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Modify is UPDATE or DELETE, of one table or of several that are joined. It finds all
// its rows before it changes any, and changes each once however often it is found.
type Modify struct {
	exec.Unary
	Report
	Parts   []*Part
	Deletes bool
	// Joins says that a row may be found twice, or be the NULLs of an outer join.
	Joins bool
	// Rereads says that changing one row may change another before its turn.
	Rereads bool
	// Quota, if set, is a LIMIT towards which a row that IGNORE spares does not count.
	Quota *exec.Page
}

// A Part is a table whose rows a Modify changes, and where they are in the rows of its input.
// Those of a table with no primary key end with their id, if Joins or Rereads is set.
type Part struct {
	*Target
	exec.Places
	// Set reads the whole row, with what it has assigned so far.
	Set []Assignment
}

// Targets implements Statement.
func (n *Modify) Targets() (targets []*Target) {
	for _, p := range n.Parts {
		targets = append(targets, p.Target)
	}
	return targets
}

// Expressions implements exec.Node.
func (n *Modify) Expressions() []sql.Expression {
	list := slices.Clone(n.Returning)
	for _, p := range n.Parts {
		list = slices.Concat(list, values(p.Set), p.expressions())
	}
	return list
}

func (n *Modify) String() string {
	var names []string
	for _, p := range n.Parts {
		names = append(names, p.Table.Name())
	}
	if n.Deletes {
		return "Delete(" + strings.Join(names, ", ") + ")"
	}
	return "Update(" + strings.Join(names, ", ") + ")"
}

// An identity tells a row from the others of a Part.
type identity struct {
	part *Part
	key  string
	id   uint64
}

// identify reports false for the NULLs of an outer join.
func (p *Part) identify(row sql.Row) (identity, bool) {
	def := p.Table.Definition()
	primary := def.PrimaryKey()
	if primary == nil {
		id, found := row[len(def.Columns)].(uint64)
		return identity{part: p, id: id}, found
	}
	if row[primary.Columns[0]] == nil {
		return identity{}, false
	}
	return identity{part: p, key: def.Identity(row)}, true
}

// Open implements exec.Node.
func (n *Modify) Open(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	type found struct {
		identity
		joined sql.Row
	}
	var work []found
	seen := map[identity]bool{}
	o := n.start()
	err := n.Parts[0].each(ctx, n.Input, func(joined sql.Row) error {
		for _, p := range n.Parts {
			who, exists := identity{part: p}, true
			if n.Joins || n.Rereads {
				who, exists = p.identify(joined[p.From:])
				exists, seen[who] = exists && !seen[who], true
			}
			if exists {
				work = append(work, found{who, joined})
			}
		}
		return o.lease.Keep(ctx, joined, len(n.Parts)*2*budget.Entry)
	})
	quota := int64(len(work))
	if n.Quota != nil && err == nil {
		_, quota, err = n.Quota.Bounds(ctx)
	}
	var info plan.UpdateInfo
	for i := 0; i < len(work) && int64(info.Updated) < quota && err == nil; i++ {
		p := work[i].part
		old := work[i].joined[p.From:][:len(p.columns()):len(p.columns())]
		if n.Rereads {
			if old, err = p.Table.Current(ctx, old, work[i].id); old == nil {
				continue
			}
		}
		c, row, changed := change{p.Target, ctx, i + 1}, old, false
		if n.Deletes {
			changed, err = c.delete(old)
		} else if row, err = p.assigned(c, work[i].joined, old); err == nil {
			changed, err = c.update(old, row, p.Set)
		}
		if info.Matched++; changed {
			info.Updated++
		}
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = o.wrote(ctx, row)
		}
	}
	if o.RowsAffected, o.InsertID = uint64(info.Updated), *n.NamedID; !n.Deletes {
		if ctx.GetLastQueryInfo().FoundRows.Store(int64(info.Matched)); countsMatches(ctx) {
			o.RowsAffected = uint64(info.Matched)
		}
		info.Warnings = int(ctx.WarningCount())
		o.Info = info
	}
	return o.finish(ctx, err)
}

// assigned returns what a row is to become. The other tables of a join are seen as they were.
func (p *Part) assigned(c change, joined, old sql.Row) (sql.Row, error) {
	all := slices.Clone(joined)
	row := all[p.From:][:len(old):len(old)]
	copy(row, old)
	return row, c.assign(p.Set, row, all)
}
