// Package pushdown makes queries search the Pkd-trees.
//
// [Plan] runs after package planner, and removes nothing from its
// plan. It puts a search over each table that a tree can help with, which yields
// fewer of the table's rows, and the query's own filters, joins and sort keys
// still decide about those, but for a filter that the tree has settled. Package bound tells the search which cells to skip.
// There are four kinds:
//
//   - PkdRange yields the rows that the filters above it may keep, in the order
//     in which the table would have yielded them.
//   - PkdKNN yields those rows best first, to a sorter that keeps the first k. It
//     stops when no row that is left can beat the sorter's last. It may also work
//     for the [leaders] of a window, or in [rounds].
//   - PkdCount yields one row in place of all those that the filters certainly
//     keep, with their number as its weight, and each doubtful row singly. The
//     COUNT above it adds weights.
//   - PkdGrid does the same for each cell of a GROUP BY.
//
// Under a join or in a subquery, a search runs once for each outer row.
//
// Answers do not depend on the trees, because:
//
//  1. A search skips a row only if a filter above would drop it without error, or
//     if it sorts after k others.
//  2. Every node between a search and its sorter or COUNT handles one row at a
//     time, so what reaches the top came from the row that the search last yielded.
//     Rounds need no such thing, since they only drop rows.
//  3. The sorter breaks ties by that row's primary key, a grid's groups come in the
//     order of their least ids, and joins are ordered, alike whether or not pkd_pushdown is on.
//
// Plan nodes hold definitions and expressions only. Each run reads its constants
// and takes its trees afresh, and reads the table in the ordinary way if the tree
// is no help.
package pushdown
