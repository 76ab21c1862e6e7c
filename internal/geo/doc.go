// Package geo measures and relates shapes on the plane, the sphere and the
// ellipsoid.
//
// Most questions come in two forms. The exact form takes shapes and gives the
// answer that a query returns. The bounding form takes a Box, a cell of a
// tree, and says what the exact form could answer for anything in that cell.
// A bound includes the rounding error of the exact form, so a search that
// trusts it never loses a row.
//
// Geographic coordinates are degrees, with longitude in X. An edge between two
// of them is the shorter arc of their great circle.
package geo
