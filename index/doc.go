// Package index is an immutable, parallel kd-tree for points in 1 to 16
// dimensions: the Pkd-tree of "Parallel kd-tree with Batch Updates" (Men, Shen,
// Gu and Sun).
//
// # Model
//
// An entry is a point and a uint64 id. Points are passed flat and row-major: a
// batch of n entries is n*dims coordinates and n ids. Coordinates are finite,
// are compared exactly, and -0 equals +0. Entries may share a point, an id or
// both; the tree is a multiset.
//
// A [Tree] is one version of such a set. [Build] or a [Builder] makes the first.
// [Tree.Insert] and [Tree.Delete] apply a batch and return the next, which shares
// with its parent every subtree that the batch did not reach, and the memory of
// most leaves that it did. No version ever changes, so any number of goroutines
// may query and update one without locks.
//
// [Tree.KNN], [Tree.Count] and [Tree.Report] answer Euclidean and box queries
// and allocate nothing beyond their results. [Tree.CountRegion] and [Tree.Scan]
// take any [Region], and [Tree.Nearest] any [Metric].
//
// # Algorithm
//
// Construction draws a sample, builds the top λ levels (the skeleton) on the
// sample alone, sieves every entry into the bucket below the skeleton where it
// belongs, and recurs on the buckets in parallel. Entries thus move once for
// every λ levels. An update sieves its batch through the existing tree in the
// same way. An insertion rebuilds the highest subtrees that it would leave out
// of weight balance; a deletion moves their smaller halves into the larger.
//
// Ids break ties between equal coordinates, so a pile of entries at one point
// is a balanced search tree on ids, and as cheap to update as any other data.
package index
