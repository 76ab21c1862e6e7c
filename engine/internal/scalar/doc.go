// Package scalar decides what values mean, by MySQL 8's rules: what type a result has, how
// a value becomes one of another type, and which values are the same or come first.
//
// A value is NULL, as nil, or of the Go type that go-mysql-server gives its SQL type.
//
// # Calls
//
// Every operator and built-in function is a [Function] in one table, to which each family
// adds with [Define]. Its Bind sees the arguments' types once, and chooses the result's type
// and an evaluator for just those types. A [Call] holds the outcome. A name that is not in
// the table is go-mysql-server's. syntax.go has the names of what is not written name(...).
//
// Plans are run again, so Bind may look at a value only through [Constant].
//
// # Conversion
//
// [Converter] is the one way from a type to another, in a cast, an operand or a comparison.
// An evaluator meets it as a [Reader], which gives an argument's values as the Go type that
// it wants, and a plan as [Convert]. Each kind of target has its file: convert_number.go,
// convert_time.go and convert_text.go.
//
// # Keys
//
// An [Order] gives each value the bytes by which it is sorted, grouped and joined.
package scalar
