// Package bound tells what a SQL expression can evaluate to for the rows in one
// cell of a Pkd-tree, without reading them.
//
// It is interval arithmetic. An indexed column ranges over the cell, a constant
// is itself, a distance ranges from the cell's nearest point to its farthest,
// and every operator maps the ranges of its operands to a range of results. A
// condition is a number that is 0 or 1. So there are no rules for spellings:
// whatever is built from known parts is a region when it is a filter and a
// metric when it is a sort key, whether it is a box, a ring, a haversine written
// out by hand, or an OR of all three.
//
// The one invariant is that the Values of a cell include whatever
// package scalar computes for each of its rows, with its rounding,
// NULLs and errors. Saying too much costs time only, since rows about which the
// Values are not certain go to the real expression.
package bound
