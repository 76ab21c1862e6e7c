// Package conditional defines the functions whose result is one of their arguments: IF,
// CASE, COALESCE, GREATEST and their like. Its type is [scalar.Holding] them all.
package conditional
