package pushdown

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// leaders stands below a window of which only the first few rows of each partition are wanted. It
// drops those that enough others beat, and so lets the search stop once each partition has its few.
// The rest go up in the order of the searched table, which the window keeps for ties.
type leaders struct {
	exec.Unary
	link *link
}

func (*leaders) String() string { return "" }

func (n *leaders) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	n.link.exchange = exchange{weight: 1}
	rows, err := n.Input.Open(ctx, row)
	if err != nil {
		return nil, err
	}
	return n.link.rank(ctx, admitted{rows, &n.link.exchange}, nil, math.MaxInt64), nil
}

type admitted struct {
	sql.RowIter
	*exchange
}

func (a admitted) Next(ctx *sql.Context) (sql.Row, error) {
	for {
		row, err := a.RowIter.Next(ctx)
		if err != nil || a.contest == nil {
			return row, err
		}
		if admits, err := a.contest.admits(ctx, row); admits || err != nil {
			return row, err
		}
	}
}

// A category is a column of the searched table by which a window is partitioned.
type category struct {
	key    scalar.Key
	column int
	// conditions are those of the search that read nothing else.
	conditions []bound.Term
}

// newCategory returns nil unless the key is a column whose stored values are those that a query sees.
func newCategory(def *storage.Table, key scalar.Key, t bound.Term, conditions []bound.Term) *category {
	column, ok := t.Column()
	if typ := def.Columns[column].Type; !ok || types.IsTimestampType(typ) || types.IsJSON(typ) || types.IsGeometry(typ) {
		return nil
	}
	return &category{key, column, slices.DeleteFunc(slices.Clone(conditions), func(t bound.Term) bool {
		other := scalar.Volatile(t.Expr)
		t.Reads(func(s bound.Slot) { other = other || s != bound.Slot{Stored: true, Column: column} })
		return other
	})}
}

// rulesOut reports whether the conditions are sure to drop each row that has a value.
func (c *category) rulesOut(ctx *sql.Context, value any) bool {
	for _, t := range c.conditions {
		if holds, err := sql.EvaluateCondition(ctx, t.Expr, slices.Repeat(sql.Row{value}, len(t.Frame))); holds != true {
			return err == nil
		}
	}
	return false
}

// A contest has the best scores in each category, during one run of a search.
type contest struct {
	*run
	places int
	best   map[string][]float64
	// open has the categories that may have rows, and have too few so far.
	open map[string]bool
	key  []byte
}

// contenders starts a contest, and returns the rows that may win it.
func (r *run) contenders(ctx *sql.Context) (source, error) {
	last, err := r.scale.page.Count.Eval(ctx, nil)
	places, isNumber := storage.Coordinate(last)
	if err != nil || !isNumber || !(places <= alwaysFew) {
		return r.inRange(ctx)
	}
	c := &contest{run: r, places: int(max(math.Ceil(places), 1)), best: map[string][]float64{}}
	r.exchange.contest = c
	if c.open, err = r.categories(ctx); err != nil {
		return nil, err
	} else if c.open == nil {
		return r.inRange(ctx)
	}
	r.exchange.limit, r.exchange.cutoff = int64(c.places*len(c.open)), math.Inf(1)
	return r.nearest(ctx)
}

// categories returns the keys of all that there may be, or nil if they are not known.
func (r *run) categories(ctx *sql.Context) (keys map[string]bool, _ error) {
	c := r.scale.category
	if c == nil {
		return map[string]bool{"": true}, nil
	}
	summary, ok, err := r.reader.View().Summary(ctx, c.column)
	if !ok || summary.Many || err != nil {
		return nil, err
	}
	if keys = map[string]bool{}; summary.Null {
		summary.Values = append(slices.Clip(summary.Values), nil)
	}
	for _, value := range summary.Values {
		key, err := c.key.AppendValue(ctx, nil, value)
		if err != nil {
			return nil, err
		}
		if !c.rulesOut(ctx, value) {
			keys[string(key)] = true
		}
	}
	return keys, nil
}

// admits enters a row, and reports whether it may be among the first of its category.
func (c *contest) admits(ctx *sql.Context, row sql.Row) (bool, error) {
	score, err := c.scale.scoreRow(ctx, row)
	if category := c.scale.category; category != nil && err == nil {
		c.key, err = scalar.Keys{category.key}.Append(ctx, c.key[:0], row)
	}
	best := c.best[string(c.key)]
	if err != nil || len(best) == c.places && score >= best[c.places-1] {
		return err == nil && score == best[c.places-1], err
	}
	at, _ := slices.BinarySearch(best, score)
	best = slices.Insert(best[:min(len(best), c.places-1)], at, score)
	if c.best[string(c.key)] = best; len(best) == c.places && c.open[string(c.key)] {
		if delete(c.open, string(c.key)); len(c.open) == 0 {
			c.setCutoff()
		}
	}
	return true, nil
}

// setCutoff is done once. Rows come best first, so it would hardly fall later.
func (c *contest) setCutoff() {
	c.exchange.cutoff = math.Inf(-1)
	for _, best := range c.best {
		c.exchange.cutoff = max(c.exchange.cutoff, best[len(best)-1])
	}
}
