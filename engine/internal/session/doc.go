// Package session takes a statement from its text to its result.
//
// A [Server] holds what all clients share, and a [Session] is one client. Text,
// prepared and stored-procedure statements all take the same path, so they
// behave alike when they fail:
//
//  1. script.go and statement.go turn text into a statement, and say how it uses the store.
//  2. execute.go gives it a budget of memory, and a way to be stopped.
//  3. transaction.go brackets it: it begins a transaction if there is none,
//     runs the statement again while it comes out stale, undoes it if it fails,
//     and commits if autocommit says so.
//  4. plan.go has package planner plan a query or a write, and runs it.
//     delegate.go leaves the other statements to go-mysql-server.
//  5. errors.go and wording.go give a failure MySQL's number, state and words.
package session
