// Package storage keeps pkdb's tables: rows and keys in Pebble, and one
// Pkd-tree in memory for each spatial index. It is the layer beneath package
// engine, which is what most programs want.
//
// Four types carry the model:
//
//   - A [Store] is an open data directory. It publishes a series of immutable
//     versions, each a catalog, a Pebble snapshot and the trees that match it.
//   - A [Catalog] defines the databases and their tables.
//   - A [Txn] buffers writes over a version and holds locks. It runs one
//     statement at a time, and each statement takes effect whole or not at all.
//   - A [View] reads one table as a statement sees it: a version, with the
//     transaction's own writes on top.
//
// Rows are the truth and trees are derived: [Open] scans the rows and builds
// the trees, so no crash can leave the two apart.
//
// A Store is safe for concurrent use. A Txn, and all that it hands out, belongs
// to one goroutine at a time.
package storage
