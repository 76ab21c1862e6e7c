package scan

import (
	"encoding/binary"
	"math"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// totals is the plan for a grouping by columns, whose aggregates can take many rows at once.
type totals struct {
	group      *exec.Group
	keys       []int
	aggregates []aggregate
}

type aggregate struct {
	kind aggregateKind
	// column is -1 for COUNT(*). Only a count has no ruler.
	column int
	ruler  *ruler
}

type aggregateKind uint8

const (
	count aggregateKind = iota
	sum
	least
	greatest
)

// totals returns nil for a grouping that it does not know.
func (c *compiler) totals(group *exec.Group, frame bound.Frame) *totals {
	t := &totals{group: group}
	for _, key := range group.Keys {
		field, column := c.column(bound.Term{Expr: key, Frame: frame})
		if t.keys = append(t.keys, column); field == nil || column == c.def.IDColumn() {
			return nil
		}
	}
	for _, call := range group.Aggregates {
		a, ok := c.aggregate(call, frame)
		if t.aggregates = append(t.aggregates, a); !ok {
			return nil
		}
	}
	return t
}

func (c *compiler) aggregate(call *exec.Aggregate, frame bound.Frame) (a aggregate, ok bool) {
	accumulator, merges := call.New().(scalar.Merger)
	if !merges || call.Distinct != nil || len(call.Args) != 1 {
		return aggregate{column: -1}, call.Counts() && len(call.Args) == 0
	}
	field, column := c.column(bound.Term{Expr: call.Args[0], Frame: frame})
	if a.column = column; field == nil || call.Counts() {
		return a, field != nil
	}
	if a.ruler = rulerOf(c.def, column); a.ruler == nil || a.ruler.slack != 0 {
		return a, false
	}
	extreme, isExtreme := accumulator.(*scalar.Extreme)
	switch {
	case !isExtreme:
		a.kind = sum
		return a, a.ruler.isInteger() || a.ruler.kind == units
	case extreme.Max:
		a.kind = greatest
	default:
		a.kind = least
	}
	return a, true
}

// A subtotal is a [scalar.Subtotal] of marks.
type subtotal struct{ terms, mark int64 }

// largestTerm keeps the sum of a block within 64 bits.
const largestTerm = math.MaxInt64 / mostRows

// A tally groups the rows of one block.
type tally struct {
	*totals
	// groups has where the subtotals of each begin. short has those whose keys fit a word.
	groups map[string]int
	short  map[uint64]int
	marks  []int64
}

func (t *totals) newTally() *tally {
	return &tally{t, map[string]int{}, map[uint64]int{}, make([]int64, len(t.aggregates))}
}

// add adds a row to its group, and reports false if it is to go up singly. If the
// group is new, first is where its subtotals are, and otherwise -1.
func (t *tally) add(r *row, b *block) (first int, ok bool) {
	for i := range t.aggregates {
		if a := &t.aggregates[i]; a.ruler != nil && r.cells[a.column] != nil {
			n, ok := a.ruler.mark(r)
			// Of 0 and -0 an extreme is the first, which a subtotal would not tell.
			isZero := n == 0 && (a.ruler.kind == floats || a.ruler.kind == doubles)
			if t.marks[i] = n; !ok || isZero || a.kind == sum && max(n, -n) > largestTerm {
				return 0, false
			}
		}
	}
	at, first := t.find(r, len(b.subtotals)), -1
	if at == len(b.subtotals) {
		first, b.subtotals = at, append(b.subtotals, make([]subtotal, max(len(t.aggregates), 1))...)
	}
	for i := range t.aggregates {
		a, s, n := &t.aggregates[i], &b.subtotals[at+i], t.marks[i]
		switch {
		case a.column >= 0 && r.cells[a.column] == nil:
			continue
		case a.kind == sum:
			s.mark += n
		case s.terms == 0, a.kind == least && n < s.mark, a.kind == greatest && n > s.mark:
			s.mark = n
		}
		s.terms++
	}
	return first, true
}

// find returns where the subtotals of a row's group are, which is next if it has none yet.
func (t *tally) find(r *row, next int) int {
	if t.keys == nil {
		return 0
	}
	if payload := r.cells[t.keys[0]]; len(t.keys) == 1 && payload != nil && len(payload) < 8 {
		word := uint64(1)
		for _, b := range payload {
			word = word<<8 | uint64(b)
		}
		at, known := t.short[word]
		if !known {
			at, t.short[word] = next, next
		}
		return at
	}
	r.key = r.key[:0]
	for _, column := range t.keys {
		if payload := r.cells[column]; payload == nil {
			r.key = append(r.key, 0)
		} else {
			r.key = append(binary.AppendUvarint(r.key, uint64(len(payload))+1), payload...)
		}
	}
	at, known := t.groups[string(r.key)]
	if !known {
		at, t.groups[string(r.key)] = next, next
	}
	return at
}

// values appends some subtotals as the aggregates take them.
func (t *totals) values(ctx *sql.Context, list []scalar.Subtotal, of []subtotal) []scalar.Subtotal {
	for i, a := range t.aggregates {
		s := scalar.Subtotal{Terms: of[i].terms}
		switch {
		case s.Terms == 0 || a.kind == count:
		case a.kind == sum:
			s.Value = a.ruler.amount(of[i].mark)
		default:
			s.Value = a.ruler.value(ctx, of[i].mark)
		}
		list = append(list, s)
	}
	return list
}
