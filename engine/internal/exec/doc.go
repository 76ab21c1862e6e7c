// Package exec has the nodes that plans are made of, and runs them.
//
// Three rules keep a column's position from ever changing once it is bound:
//
//  1. A query block has one layout for its rows: the columns of its tables in the order
//     in which they are written, and then its aggregates and windows. A [Join] does not
//     put rows side by side. Each table fills its own places in one row, so any order
//     of joining gives the same rows.
//  2. A subquery or a derived table is a function. The columns that it takes from outside
//     are its arguments, which it finds in a [Frame], and its rows never include them.
//  3. An index, a hash table or a tree only offers rows. The conditions that chose it
//     are still tested, by a [Filter] above.
//
// What a plan remembers belongs to a Frame, and is forgotten when that frame's values
// change. So a plan can run again, though only on one goroutine at a time.
package exec
