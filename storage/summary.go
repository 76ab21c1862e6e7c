package storage

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sync"
)

// A Summary says what a column may hold. It can say too much, since deletes do not shrink it.
type Summary struct {
	// Lo and Hi bound the [Coordinate] of each value that has one.
	Lo, Hi float64
	Null   bool
	// Values has each that is not NULL, unless there are too Many to list.
	Values []any
	Many   bool
}

const mostListed, longestListed = 4096, 256

// summaries has those that have been asked of a table. All versions share it.
//
//	S1. Once a summary is here, each commit adds its rows before its version is published.
//	S2. The commits that came too early for that, up to summary.missed, are in the version
//	    that is scanned for the older rows, summary.from.
//
// So a summary holds for that version and all later ones.
type summaries struct {
	mu       sync.Mutex
	byColumn map[summaryKey]*summary
	// latest is the number of the last commit that has been added.
	latest uint64
}

type summaryKey struct {
	table  uint32
	column int
}

type summary struct {
	Summary
	column int
	// listed has the stored form of each of Values.
	listed       map[string]bool
	missed, from uint64
	changes      int64
}

const unscanned = math.MaxUint64

func newSummary(t *Table, column int) *summary {
	return &summary{Summary: Summary{Lo: math.Inf(1), Hi: math.Inf(-1), Many: column == t.idColumn}, column: column, from: unscanned}
}

func (s *summary) addRow(t *Table, id uint64, data []byte) error {
	payload, err := payloadAt(data, s.column)
	if err == nil && s.listed[string(payload)] && payload != nil {
		return nil
	}
	var v any
	if err == nil {
		v, err = t.decodeValue(s.column, id, payload)
	}
	if err != nil {
		return t.damagedCell(id, s.column, err)
	}
	if x, ok := Coordinate(v); ok {
		s.Lo, s.Hi = min(s.Lo, x), max(s.Hi, x)
	}
	switch {
	case v == nil:
		s.Null = true
	case s.Many || len(s.Values) == mostListed || len(payload) > longestListed:
		s.Values, s.listed, s.Many = nil, nil, true
	default:
		s.Values = append(s.Values, v)
		put(&s.listed, string(payload), true)
	}
	return nil
}

func (s *summary) addChanges(t *Table, changes []change) (err error) {
	for _, c := range changes {
		if c.after != nil && err == nil {
			err = s.addRow(t, c.id, c.after)
		}
	}
	return err
}

// commit is S1. It forgets a summary once the whole table may have been replaced, and so it may
// say far too much.
func (s *summaries) commit(state *tableState, changes []change, number uint64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.latest = number
	maps.DeleteFunc(s.byColumn, func(key summaryKey, kept *summary) bool {
		kept.changes += int64(len(changes))
		return key.table != state.def.id || kept.changes > state.rows || kept.addChanges(state.def, changes) != nil
	})
}

// Summary returns that of a column, or false if it cannot be had now. The first call for a column
// reads every row.
func (v *View) Summary(ctx context.Context, column int) (_ Summary, ok bool, _ error) {
	if v.version == nil {
		return Summary{}, false, nil
	}
	all, key := &v.state.counters.summaries, summaryKey{v.def.id, column}
	all.mu.Lock()
	defer all.mu.Unlock()
	s := all.byColumn[key]
	if s == nil {
		s = newSummary(v.def, column)
		s.missed = all.latest
		put(&all.byColumn, key, s)
	}
	if s.from == unscanned && v.version.number >= s.missed {
		if err := v.summarize(ctx, s, &all.mu); err != nil {
			return Summary{}, false, err
		}
		s.from = min(s.from, v.version.number)
	}
	if v.edits == nil {
		return s.Summary, s.from <= v.version.number, nil
	}
	own := *s
	own.Values, own.listed = slices.Clip(s.Values), maps.Clone(s.listed)
	err := own.addChanges(v.def, v.edits.log)
	return own.Summary, s.from <= v.version.number, err
}

// summarize adds the committed rows. It holds the lock only for one at a time, since commits wait for it.
func (v *View) summarize(ctx context.Context, s *summary, held sync.Locker) (failure error) {
	held.Unlock()
	defer held.Lock()
	committed := View{txn: v.txn, def: v.def, reader: v.reader, version: v.version, state: v.state}
	rows, _, err := committed.Whole()
	if err != nil {
		return err
	}
	_, err = rows.Each(func(id uint64, cells []byte, _ bool) bool {
		held.Lock()
		defer held.Unlock()
		failure = cmp.Or(s.addRow(v.def, id, cells), ctx.Err())
		return failure == nil
	})
	return cmp.Or(err, failure)
}
