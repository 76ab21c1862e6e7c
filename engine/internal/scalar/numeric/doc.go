// Package numeric defines the operators, casts, functions and aggregates of numbers.
//
// Each computes in the widest [scalar.Kind] of its operands. Integers and decimals are
// exact, and a result that its type cannot hold is an error.
package numeric
