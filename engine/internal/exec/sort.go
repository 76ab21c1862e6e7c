package exec

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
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

func sortKeyed(rows []keyed) {
	slices.SortFunc(rows, func(a, b keyed) int {
		if order := bytes.Compare(a.key, b.key); order != 0 {
			return order
		}
		return cmp.Compare(a.arrival, b.arrival)
	})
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
	cut := func() {
		sortKeyed(kept)
		kept = kept[:min(int64(len(kept)), wanted)]
	}
	arrival := 0
	err = Each(ctx, n.Input, row, func(row sql.Row) (err error) {
		if key, err = n.Keys.Append(ctx, key[:0], row); err != nil || last != nil && bytes.Compare(key, last) >= 0 {
			return err
		}
		arrival++
		if kept = append(kept, keyed{bytes.Clone(key), row, arrival}); int64(len(kept))/2 >= wanted {
			cut()
			last = kept[len(kept)-1].key
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	cut()
	rows := make([]sql.Row, len(kept))
	for i := range kept {
		rows[i] = kept[i].row
	}
	return Listed(rows...), nil
}
