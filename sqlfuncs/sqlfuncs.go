// Package sqlfuncs holds pkdb's spatial SQL functions, for go-mysql-server.
//
// They give MySQL 8's answers and error numbers, and take the place of the
// built-in functions of the same names, which treat the globe as flat, measure
// only to vertices, and trust the counts in WKB. Every function returns NULL
// if an argument is NULL, and takes a geometry either as a value or as a
// string in MySQL's internal format.
package sqlfuncs

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// Lookup returns the function with the given lower-case name. Call it from a
// sql.FunctionProvider, which go-mysql-server asks before its own list.
func Lookup(name string) (sql.Function, bool) {
	f, ok := functions[name]
	return f, ok
}

var functions = func() map[string]sql.Function {
	byName := map[string]sql.Function{}
	for _, f := range slices.Concat(formats(), constructors(), accessors(), measures(), predicates(), operations(), buffers(), paths(), builtins()) {
		byName[f.name] = sql.FunctionN{Name: f.name, Fn: f.newCall}
	}
	return byName
}()
