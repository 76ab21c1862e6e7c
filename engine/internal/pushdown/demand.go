package pushdown

import (
	"slices"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/storage"
)

// A demand is what the nodes above a table want of it.
type demand struct {
	// conditions must all be true of a row for it to matter, and are in the order
	// in which they are evaluated.
	conditions []bound.Term
	// filter is the node right above the table, if that is one.
	filter *exec.Filter
	// order is the first node that orders the rows, if a search could work with it.
	order *order
	// count is the node that counts the rows, if nothing but the conditions tells
	// one row from another on the way there. counted has the arguments of COUNT.
	count   *step
	counted []bound.Term
	// grid is the same for a node that counts them by keys of their own, and with no join between.
	grid     *step
	gridKeys []bound.Term
	// reads has the columns that are read at all.
	reads columnSet
	// mayStop says that the first few rows may be all that is wanted.
	mayStop bool
	// consumer is the first node above that is not a filter, and frame that of its rows.
	consumer exec.Node
	frame    bound.Frame
}

// An order is a sort or a window, and its keys.
type order struct {
	*step
	keys  scalar.Keys
	terms []bound.Term
	// page has the rows that are wanted, and is nil if it would do harm to withhold those that sort late.
	page *exec.Page
	// inRounds says that the rows do not reach the node singly, or that more than the page may be wanted.
	inRounds bool
	// A window wants a page of each partition. category is the key by which the table's rows
	// differ in that, if they do.
	category *category
}

// wanted returns the columns to decode: those that are read, and those by which rows are found and ordered.
func (d *demand) wanted(def *storage.Table, ranges *exec.Ranges) storage.Columns {
	columns := d.reads.columns
	if primary := def.PrimaryKey(); primary != nil && def.IDColumn() < 0 {
		columns = slices.Concat(columns, primary.Columns)
	}
	if ranges != nil {
		columns = slices.Concat(columns, ranges.Index.Columns)
	}
	wanted := make(storage.Columns, len(def.Columns))
	for _, column := range columns {
		wanted[column] = true
	}
	return wanted
}

func (d *demand) onCells(conditions []bound.Term) scan.Demand {
	return scan.Demand{Conditions: conditions, Consumer: d.consumer, Frame: d.frame}
}

// A columnSet gathers the columns on which some expressions depend.
type columnSet struct {
	columns []int
	seen    []*bound.Term
	// volatile says that one of the expressions depends on more than its row.
	volatile bool
	// merged says that one reads a value that stands for those of several rows.
	merged bool
}

func (s *columnSet) add(t bound.Term) {
	s.volatile = s.volatile || scalar.Volatile(t.Expr)
	t.Reads(s.addSlot)
}

func (s *columnSet) addSlot(slot bound.Slot) {
	switch s.merged = s.merged || slot.Merged; {
	case slot.Stored && !slices.Contains(s.columns, slot.Column):
		s.columns = append(s.columns, slot.Column)
	case slot.Computed != nil && !slices.Contains(s.seen, slot.Computed):
		s.seen = append(s.seen, slot.Computed)
		s.add(*slot.Computed)
	}
}

// independent reports whether t is the same for every row of the table.
func independent(t bound.Term) bool {
	var s columnSet
	s.add(t)
	return s.columns == nil && !s.volatile
}
