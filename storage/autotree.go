package storage

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"
)

// Trees returns the indexes that have a Pkd-tree: those that were declared so, and with
// [Options.AutoTrees], one for each ordinary index on a geometry, or whose first two columns may be
// a latitude and a longitude. That one has the ordinary index's name, and is in no definition.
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
		columns := ix.Columns[:min(len(ix.Columns), 2)]
		serves := func(tree *Index) bool {
			return slices.Equal(slices.Sorted(slices.Values(tree.Columns)), slices.Sorted(slices.Values(columns)))
		}
		first, last := columns[0], columns[len(columns)-1]
		isPlace := first == last && isGeometry(t.Columns[first].Type) || first != last && isFraction(first) && isFraction(last)
		if isPlace && !ix.Tree && !slices.ContainsFunc(t.trees, serves) {
			t.trees = append(t.trees, &Index{Name: ix.Name, Columns: slices.Clone(columns), Tree: true, id: ix.id})
		}
	}
}
