package storage

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"
)

// Trees returns the indexes that have a Pkd-tree: those that were declared so, and with
// [Options.AutoTrees], one for the first two columns of each ordinary index that may be a
// latitude and a longitude. That one has the ordinary index's name, and is in no definition.
func (t *Table) Trees() []*Index { return t.trees }

// deriveTrees adds the automatic ones to a definition that has just been compiled.
func (s *Store) deriveTrees(t *Table) {
	if !s.opts.AutoTrees {
		return
	}
	isFraction := func(column int) bool {
		return types.IsFloat(t.Columns[column].Type) || types.IsDecimal(t.Columns[column].Type)
	}
	for _, ix := range t.Indexes {
		if ix.Tree || len(ix.Columns) < 2 {
			continue
		}
		x, y := ix.Columns[0], ix.Columns[1]
		serves := func(tree *Index) bool {
			return len(tree.Columns) == 2 && slices.Contains(tree.Columns, x) && slices.Contains(tree.Columns, y)
		}
		if isFraction(x) && isFraction(y) && !slices.ContainsFunc(t.trees, serves) {
			t.trees = append(t.trees, &Index{Name: ix.Name, Columns: []int{x, y}, Tree: true, id: ix.id})
		}
	}
}
