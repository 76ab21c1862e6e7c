// Package access keeps the accounts, and decides what each may do.
//
// A statement is let through in two steps, and by default it is not:
//
//  1. needs.go lists what it needs by its kind alone. For a query or a write that is nothing,
//  2. since only the planner knows which tables lie behind its names, and which of their columns
//     it reads. It asks [Rights.Require] as it meets each.
//
// go-mysql-server stores the accounts and runs GRANT and REVOKE. Its other checks are
// turned off, in handler.go.
package access
