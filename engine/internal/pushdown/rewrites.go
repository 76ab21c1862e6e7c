package pushdown

import "github.com/dolthub/go-mysql-server/sql/transform"

// A Rewrite changes a whole plan during analysis, just before the named rule of
// go-mysql-server's analyzer.
type Rewrite struct {
	Before string
	Apply  transform.NodeFunc
}

// Rewrites returns those that [Plan] depends on. They apply whatever pkd_pushdown
// says.
func Rewrites() []Rewrite {
	return []Rewrite{
		{"simplifyFilters", keepUnmatchedRows},
		{"optimizeJoins", leadWithSortedTable},
		{"optimizeJoins", veilOuterColumns},
	}
}
