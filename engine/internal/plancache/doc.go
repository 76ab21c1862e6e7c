// Package plancache lets one plan serve the statements that differ only in their
// values. It changes how a statement is planned, and nothing in how it runs.
//
// A [Template] is a statement with placeholders: a prepared one, or what [Lift]
// leaves of text. Each placeholder is either
//
//   - open: the plan holds a parameter, whose value is set before each run; or
//   - pinned: the plan holds a literal, and is reused only for that same value.
//
// go-mysql-server's planner folds constants and builds index ranges from them, so
// a placeholder is open only in the few places where it is known that no choice
// depends on the value: see [Survey]. The planner cannot evaluate a parameter, and
// so cannot base a choice on one by accident. The most that it can do is to miss
// an index, and [Plan.Prepare] refuses the plans where it might.
//
// Whatever is unusual gets no template or no plan, and is planned afresh. That
// includes every statement that fails before it reads a row, so errors come from
// one place.
package plancache
