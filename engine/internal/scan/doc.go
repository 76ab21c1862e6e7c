// Package scan goes through stored rows on all cores, and decodes only those that the plan
// above still has to see.
//
// It removes nothing from that plan. It reads the cells of each row in place, and gives a verdict:
//
//   - A row that a filter would certainly drop, without an error or a warning, is dropped.
//   - A row about which there is any doubt goes up as it is. So does every row that meets a
//     condition which this package does not know.
//   - Rows that certainly pass go up too, unless a grouping or a LIMIT is right above. Then one
//     stands for all of its group, with their subtotals, or those that sort late are dropped.
//
// Rows go up in order of id, as they would without it.
//
// It has no rules of its own for what values mean. The bounds of a comparison are found by asking
// the comparison, texts are compared by their [scalar.Order], and groups whose cells differ are
// left for the grouping to tell apart or not.
package scan
