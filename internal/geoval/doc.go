// Package geoval reads, writes and checks go-mysql-server's geometry values,
// and hands them to package geo.
//
// A value holds its coordinates in stored order: on a geographic reference
// system, X is the longitude. Every error is a *mysql.SQLError with the number
// and state that MySQL uses.
//
// The decoders here stand in for go-mysql-server's, which allocate whatever an
// element count asks for and recurse without limit, so that a few bytes from a
// client can end the process.
package geoval
