// Package plancache lets one plan serve the statements that differ only in their
// values. It changes how a statement is planned, and nothing in how it runs.
//
// A [Template] is a statement with placeholders: a prepared one, or what [Lift]
// leaves of text. Each placeholder is either
//
//   - open: the plan holds a parameter, whose value is set before each run; or
//   - pinned: the plan holds a literal, and is reused only for that same value.
//
// Some expressions have a type that depends on a literal's value, so a
// placeholder is open only in the places where it is known that none does: see [Survey].
// The choice of an index depends on no value, since its ranges are worked out for each run.
//
// Whatever is unusual gets no template or no plan, and is planned afresh. That
// includes every statement that fails before it reads a row, so errors come from
// one place.
package plancache
