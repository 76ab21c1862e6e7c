// Package inspect says what the server holds and does: SHOW, EXPLAIN, information_schema and
// the PKD_ reports. It changes nothing, and shows an account only what is its business.
package inspect
