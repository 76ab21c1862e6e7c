package exec

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Sort orders rows. Those with equal keys stay as they came.
type Sort struct {
	Unary
	Keys scalar.Keys
	// Page, if set, says that no row after it is wanted.
	Page *Page
}

// Expressions implements Node.
func (n *Sort) Expressions() []sql.Expression { return n.Keys.Expressions() }

func (n *Sort) String() string {
	if n.Page == nil {
		return fmt.Sprintf("Order(%v)", n.Keys)
	}
	return fmt.Sprintf("First(%v by %v)", n.Page, n.Keys)
}

type keyed struct {
	key     []byte
	row     sql.Row
	arrival int
}

// keyedBytes is what a keyed takes beside its key and its row.
const keyedBytes = 64

// sortKeyed leaves the rows in any order if it is interrupted.
func sortKeyed(ctx *sql.Context, rows []keyed) error {
	var steps uint16
	var stopped bool
	slices.SortFunc(rows, func(a, b keyed) int {
		if steps++; steps == 0 {
			stopped = ctx.Err() != nil
		}
		if stopped {
			return 0
		}
		if order := bytes.Compare(a.key, b.key); order != 0 {
			return order
		}
		return cmp.Compare(a.arrival, b.arrival)
	})
	return ctx.Err()
}

// Open implements Node. To keep the first k, it sorts and cuts whenever it has 2k, and
// from then on turns away what sorts after the last.
func (n *Sort) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	_, wanted, err := n.Page.Bounds(ctx)
	if err != nil || wanted == 0 {
		return Listed(), err
	}
	var kept []keyed
	var key, last []byte
	var lease budget.Lease
	cut := func() error {
		err := sortKeyed(ctx, kept)
		if int64(len(kept)) > wanted {
			clear(kept[wanted:])
			lease.Release()
			kept = kept[:wanted]
			for i := 0; i < len(kept) && err == nil; i++ {
				err = lease.Keep(ctx, kept[i].row, len(kept[i].key)+keyedBytes)
			}
		}
		return err
	}
	arrival := 0
	err = Each(ctx, n.Input, row, func(row sql.Row) (err error) {
		if key, err = n.Keys.Append(ctx, key[:0], row); err != nil || last != nil && bytes.Compare(key, last) >= 0 {
			return err
		}
		arrival++
		kept = append(kept, keyed{bytes.Clone(key), row, arrival})
		if err = lease.Keep(ctx, row, len(key)+keyedBytes); err == nil && int64(len(kept))/2 >= wanted {
			err = cut()
			last = kept[len(kept)-1].key
		}
		return err
	})
	if err == nil {
		err = cut()
	}
	if err != nil {
		return nil, err
	}
	rows := make([]sql.Row, len(kept))
	for i := range kept {
		rows[i] = kept[i].row
	}
	return Leased(Listed(rows...), &lease), nil
}
