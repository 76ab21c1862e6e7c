package routine

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// An Event is what is done to a row.
type Event string

// The events that fire triggers.
const (
	Insert Event = "INSERT"
	Update Event = "UPDATE"
	Delete Event = "DELETE"
)

// A Timing says when a trigger fires.
type Timing string

// The timings of a trigger.
const (
	Before Timing = "BEFORE"
	After  Timing = "AFTER"
)

// Triggers are those of one table, for one session. A nil *Triggers has none.
type Triggers struct{ list []trigger }

// A trigger has a routine, or else the reason why not. Its body may name a column
// that has since been dropped, which must fail only the statements that fire it.
type trigger struct {
	timing  Timing
	event   Event
	routine *Routine
	err     error
}

// TriggersOn compiles the triggers of a table of db. It returns nil if there are none.
func TriggersOn(host Host, db *storage.Database, table *storage.Table) (*Triggers, error) {
	var list []trigger
	for _, o := range db.Triggers {
		if strings.EqualFold(o.Table, table.Name) {
			d, err := Load(Trigger, db, o)
			if err != nil {
				return nil, err
			}
			r, err := Compile(host, d, table)
			list = append(list, trigger{d.Timing, d.Event, r, err})
		}
	}
	if list == nil {
		return nil, nil
	}
	return &Triggers{list}, nil
}

// Has reports whether Fire would run anything.
func (ts *Triggers) Has(t Timing, e Event) bool {
	return ts != nil && slices.ContainsFunc(ts.list, func(tr trigger) bool { return tr.timing == t && tr.event == e })
}

// Fire runs the triggers for one row, in their order, inside the running statement.
// The rows are whole, in the order of the table's columns and in the session's time
// zone. An INSERT has no old row and a DELETE no new one. A trigger that fires
// before the write may change new, in place.
func (ts *Triggers) Fire(ctx *sql.Context, t Timing, e Event, old, new sql.Row) error {
	if ts == nil {
		return nil
	}
	for _, tr := range ts.list {
		if tr.timing != t || tr.event != e {
			continue
		}
		if tr.err != nil {
			return tr.err
		}
		f, err := tr.routine.newFrame(ctx, nil)
		if err != nil {
			return err
		}
		f.old, f.new = old, new
		if err := tr.routine.runWithin(f); err != nil {
			return err
		}
	}
	return nil
}

// Place returns a database's list of routines with the new one in it. Triggers fire
// in the order of theirs.
func (c *Create) Place(triggers []storage.Object) ([]storage.Object, error) {
	o, at := c.Stored(), len(triggers)
	if c.Neighbour != "" {
		at = slices.IndexFunc(triggers, func(other storage.Object) bool {
			return strings.EqualFold(other.Name, c.Neighbour) && strings.EqualFold(other.Table, o.Table) && other.Timing == o.Timing && other.Event == o.Event
		})
		if at < 0 {
			return nil, errNoNeighbour.with(c.Neighbour)
		}
		if !c.Precedes {
			at++
		}
	}
	return slices.Insert(slices.Clone(triggers), at, o), nil
}

// UpgradeTriggers takes apart a database's triggers of format 1, which are whole
// statements in the order of their creation.
func UpgradeTriggers(catalog *storage.Catalog, db *storage.Database) (upgraded []storage.Object, _ error) {
	for _, o := range db.Triggers {
		c, err := parseStored(o, sql.Collation_Default)
		if err != nil {
			return nil, err
		}
		c.Name.Name, c.Inherited, c.SQLMode, c.Created = o.Name, true, o.SQLMode, o.Created
		if table := catalog.Table(db.Name, c.Table); table != nil {
			c.Table = table.Name
		}
		placed, err := c.Place(upgraded)
		if err != nil { // nothing checked that the neighbour was there
			placed = append(upgraded, c.Stored())
		}
		upgraded = placed
	}
	return upgraded, nil
}
