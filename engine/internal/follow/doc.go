// Package follow keeps databases as a MySQL or MariaDB server has them, from its binary log.
//
// The first start copies them from one snapshot (copy.go). From the snapshot's position on, one
// goroutine reads the log and gathers each transaction's events (stream.go), and another applies
// them (apply.go): rows straight to the store (rows.go), and definitions as SQL, less what pkdb
// lacks and can do without (statement.go).
//
// Invariants:
//
//	F1. Each commit holds whole transactions of the source, in their order, and the state that
//	    says how far they reach. So after a crash, the log is read on from just there.
//	F2. Until that state says that the copy is whole, nobody else reads the databases. A copy that
//	    is not whole is dropped, and made again.
//	F3. Nobody else changes their rows or columns.
//	F4. What may change a row and cannot be applied stops the following. Nothing is skipped.
package follow
