package pushdown

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/pkdb/pkdb/index"
)

// counted is the source of PkdCount. Its first row may stand for many.
type counted struct {
	listed
	weight int64
}

func (c *counted) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	c.exchange.weight, c.weight = max(c.weight, 1), 0
	return c.listed.Next(ctx)
}

func (r *run) count() source {
	t := tally{run: r}
	var certain int
	for i := range r.parts {
		t.part = &r.parts[i]
		var region index.Region = sure{&t}
		inner, n, isBox := t.countBox(r.hint)
		if isBox {
			region = inner
		} else {
			n = t.tree.CountRegion(&t)
		}
		if certain += n; n > 0 && t.sample == nil {
			if scanner := t.tree.Scan(region); scanner.Next() {
				t.sample = []entry{r.entry(t.part, scanner.ID(), scanner.Point())}
			}
		}
	}
	return &counted{listed{run: r, entries: append(t.sample, sortedByID(t.doubtful)...)}, int64(certain)}
}

// A tally is the region of the rows that the filter certainly keeps. It notes
// those that it only may keep. Unplaced rows are never certain, since the
// argument of a COUNT may be NULL in them.
type tally struct {
	*part
	run      *run
	doubtful []entry
	// sample has at most one entry: a certain row, which will stand for them all.
	sample []entry
}

func (t *tally) Relate(lo, hi []float64) index.Relation { return t.doubt(t.part.Relate(lo, hi)) }

func (t *tally) doubt(r index.Relation) index.Relation {
	if t.cell.Unplaced {
		return min(r, index.Crossing)
	}
	return r
}

func (t *tally) Contains(id uint64, point []float64) bool {
	relation := t.doubt(t.relate(point, point))
	if relation == index.Crossing {
		t.doubtful = append(t.doubtful, t.run.entry(t.part, id, point))
	} else if relation == index.Inside && t.sample == nil {
		t.sample = []entry{t.run.entry(t.part, id, point)}
	}
	return relation == index.Inside
}

// sure is a tally that takes no notes.
type sure struct{ *tally }

func (s sure) Contains(_ uint64, point []float64) bool { return s.relate(point, point) == index.Inside }

// asCount returns e if it is a plain COUNT, or nil.
func asCount(e sql.Expression) *aggregation.Count {
	count, _ := e.(*aggregation.Count)
	return count
}

// withWeights makes a grouping add up the weights of a linked search.
func withWeights(n *plan.GroupBy, l *link) sql.Node {
	selected := slices.Clone(n.SelectDeps)
	for i, e := range selected {
		if count := asCount(e); count != nil {
			selected[i] = weightedCount{count}
		}
	}
	return plan.NewGroupBy(selected, n.GroupByExprs, &weigher{plan.UnaryNode{Child: n.Child}, l})
}

// A weigher ends each row with its weight. The grouping cannot ask the search
// for it, since it reads ahead on another goroutine.
type weigher struct {
	plan.UnaryNode
	link *link
}

var _ sql.ExecBuilderNode = (*weigher)(nil)

func (n *weigher) IsReadOnly() bool                   { return n.Child.IsReadOnly() }
func (n *weigher) Schema(ctx *sql.Context) sql.Schema { return n.Child.Schema(ctx) }
func (n *weigher) String() string                     { return n.Child.String() }

func (n *weigher) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	child, err := onlyChild(n, children)
	return &weigher{child, n.link}, err
}

func (n *weigher) BuildRowIter(ctx *sql.Context, b sql.NodeExecBuilder, parent sql.Row) (sql.RowIter, error) {
	ctx, x := n.link.open(ctx)
	rows, err := b.Build(ctx, n.Child, parent)
	return &weigherIter{rows, ctx, x}, err
}

type weigherIter struct {
	sql.RowIter
	// ctx holds the exchange, for the searches that a join starts later.
	ctx      *sql.Context
	exchange *exchange
}

func (it *weigherIter) Next(*sql.Context) (sql.Row, error) {
	row, err := it.RowIter.Next(it.ctx)
	if err != nil {
		return nil, err
	}
	return append(slices.Clip(row), it.exchange.weight), nil
}

// A weightedCount is COUNT over the rows of a weigher.
type weightedCount struct{ *aggregation.Count }

func (c weightedCount) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	count, err := c.Count.WithChildren(ctx, children...)
	return weightedCount{asCount(count)}, err
}

func (c weightedCount) NewBuffer(*sql.Context) (sql.AggregationBuffer, error) {
	return &weightSum{argument: c.Child}, nil
}

type weightSum struct {
	argument sql.Expression
	sum      int64
}

func (s *weightSum) Eval(*sql.Context) (any, error) { return s.sum, nil }
func (s *weightSum) Dispose(*sql.Context)           {}

func (s *weightSum) Update(ctx *sql.Context, row sql.Row) error {
	if _, star := s.argument.(*expression.Star); !star {
		if v, err := s.argument.Eval(ctx, row); v == nil || err != nil {
			return err
		}
	}
	s.sum += row[len(row)-1].(int64)
	return nil
}
