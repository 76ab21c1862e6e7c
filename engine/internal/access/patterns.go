package access

import (
	"path"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"

	"github.com/pkdb/pkdb/storage"
)

// A grant may name its databases by a pattern of LIKE. An underscore alone makes none: whoever
// grants on my_shop does not mean myxshop too.

func isPattern(in sql.PrivilegeSetDatabase) bool { return strings.ContainsAny(in.Name(), `%\`) }

var asGlob = strings.NewReplacer(`\%`, `%`, `\_`, `_`, `%`, `*`, `_`, `?`, `*`, `\*`, `?`, `\?`, `[`, `\[`)

func grantedByPattern(held sql.PrivilegeSet, database string) (granted []sql.PrivilegeType) {
	for _, in := range held.GetDatabases() {
		if !isPattern(in) {
			continue
		}
		if matches, _ := path.Match(asGlob.Replace(strings.ToLower(in.Name())), strings.ToLower(database)); matches {
			granted = append(granted, in.ToSlice()...)
		}
	}
	return granted
}

// HasPatterns reports whether some rights, which may be nil, are granted by a pattern.
func HasPatterns(held sql.PrivilegeSet) bool {
	return held != nil && slices.ContainsFunc(held.GetDatabases(), isPattern)
}

// SpelledOut adds to some rights those that their patterns give on the databases that exist.
// go-mysql-server hides a database that no grant names.
func SpelledOut(held sql.PrivilegeSet, catalog *storage.Catalog) sql.PrivilegeSet {
	wider := held.(mysql_db.PrivilegeSet).Copy()
	for _, db := range catalog.Databases() {
		wider.AddDatabase(db.Name, grantedByPattern(held, db.Name)...)
	}
	return wider
}
