// Package backend implements go-mysql-server's database, table and session
// interfaces over package storage.
//
// It decides nothing about transactions. The caller puts a [Session] inside a
// storage statement, and every table finds that statement through the context.
// The session is deliberately not a sql.TransactionSession: go-mysql-server
// would then begin and commit transactions itself, and it commits half of a
// killed statement and forgets transactions without ending them.
package backend
