// Package planner makes plans of queries and writes, from their syntax trees.
//
// go-mysql-server binds each literal, operator and function, given operands that are
// bound already. What its binder and analyzer do beyond that is done here, since they
// find columns and aggregates again by their text at each step, and so mistake one for
// another. Planning has two passes:
//
//  1. Binding gives each name its place in a row, once: see package exec. It goes from
//     the outside in, and merges each simple view or derived table into the block
//     that reads it.
//  2. Building goes from the inside out. Package joins orders each block's tables, and
//     the other clauses go on top in the order that SQL gives them.
//
// No pass rewrites what another has made, and the tree is left as it was.
package planner
