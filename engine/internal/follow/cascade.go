package follow

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// InnoDB logs nothing of what a foreign key does to a row's children. It has checked the keys, so only that is done here.

// A relation is a foreign key that may change its table's rows.
type relation struct {
	storage.ForeignKey
	child *storage.Table
	// columns are the child's, and keys the parent's.
	columns, keys []int
}

func acts(action string) bool {
	return action == string(sql.ForeignKeyReferentialAction_Cascade) || action == string(sql.ForeignKeyReferentialAction_SetNull)
}

func (w *writer) childrenOf(parent *storage.Table) (relations []relation) {
	for child := range w.txn.Catalog().AllTables() {
		for _, k := range child.ForeignKeys {
			if !strings.EqualFold(k.ParentTable, parent.Name) || !strings.EqualFold(k.ParentDatabase, parent.Database) ||
				!acts(k.OnDelete) && !acts(k.OnUpdate) || !w.state.has(child.Database) {
				continue
			}
			r := relation{ForeignKey: k, child: child}
			for i := range k.Columns {
				r.columns, r.keys = append(r.columns, child.Column(k.Columns[i])), append(r.keys, parent.Column(k.ParentColumns[i]))
			}
			relations = append(relations, r)
		}
	}
	// InnoDB takes them in the order of their names.
	slices.SortFunc(relations, func(a, b relation) int {
		return strings.Compare(a.child.Database+"/"+a.Name, b.child.Database+"/"+b.Name)
	})
	return relations
}

func pick(row sql.Row, columns []int) sql.Row {
	values := make(sql.Row, len(columns))
	for i := 0; i < len(values) && row != nil; i++ {
		values[i] = row[columns[i]]
	}
	return values
}

// cascade follows an update of a parent, or its deletion if the new row is nil.
func (w *writer) cascade(r relation, old, row sql.Row) error {
	action, key, next := r.OnUpdate, pick(old, r.keys), pick(row, r.keys)
	if row == nil {
		action = r.OnDelete
	}
	if !acts(action) || slices.Contains(key, nil) || reflect.DeepEqual(key, next) {
		return nil
	}
	setsNull := action == string(sql.ForeignKeyReferentialAction_SetNull)
	if setsNull {
		clear(next)
	}
	t, err := w.target(r.child)
	if err != nil {
		return err
	}
	view, ids, err := w.children(r, key)
	for i := 0; i < len(ids) && err == nil; i++ {
		// An earlier one may have been its parent by another key.
		var child, changed sql.Row
		if i > 0 && t.children != nil {
			view, err = w.txn.LiveView(r.child)
		}
		if err == nil {
			child, err = view.Row(ids[i])
		}
		if child != nil && (row != nil || setsNull) {
			changed = slices.Clone(child)
			for j, column := range r.columns {
				changed[column] = next[j]
			}
			err = t.fillVirtual(w.ctx, changed)
		}
		if child != nil && err == nil {
			err = w.replace(t, child, changed, true)
		}
	}
	return err
}

// children returns the ids of the rows that refer to a key.
func (w *writer) children(r relation, key sql.Row) (_ *storage.View, ids []uint64, _ error) {
	n := len(r.columns)
	at := slices.IndexFunc(r.child.Indexes, func(ix *storage.Index) bool {
		return ix.Ordered() && len(ix.Columns) >= n && slices.Equal(slices.Sorted(slices.Values(ix.Columns[:n])), slices.Sorted(slices.Values(r.columns))) &&
			!slices.ContainsFunc(ix.Prefixes[:min(n, len(ix.Prefixes))], func(length int) bool { return length > 0 })
	})
	if at < 0 {
		return nil, nil, fmt.Errorf("the foreign key %s has no index", r.Name)
	}
	ix, sought := r.child.Indexes[at], make(sql.Row, n)
	for i := range sought {
		sought[i] = key[slices.Index(r.columns, ix.Columns[i])]
	}
	view, err := w.txn.LiveView(r.child)
	if err != nil {
		return nil, nil, err
	}
	cursor, err := view.Scan(ix, storage.Range{Low: sought, High: sought}, false)
	if err != nil {
		return nil, nil, err
	}
	for {
		id, _, err := cursor.Next()
		if errors.Is(err, io.EOF) {
			return view, ids, cursor.Close()
		} else if err != nil {
			return nil, nil, err
		}
		ids = append(ids, id)
	}
}
