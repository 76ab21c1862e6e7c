// Package session takes a statement from a client's bytes to its result.
//
// A [Server] holds what all clients share, and a [Session] is one client. Text,
// prepared and stored-procedure statements all take the same path, so they
// behave alike when they fail:
//
//  1. parse.go turns text into a statement, and says how it uses the store.
//  2. transaction.go brackets it: it begins a transaction if there is none,
//     runs the statement again while it comes out stale, undoes it if it fails,
//     and commits if autocommit says so.
//  3. plan.go has package planner plan a query or a write, and runs it.
//     delegate.go leaves the other statements to go-mysql-server.
//  4. errors.go gives a failure MySQL's number and state.
//
// handler.go connects sessions to the MySQL protocol, which vitess speaks.
package session
