package dialect

import (
	"iter"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// synonyms has the ways to begin a statement that vitess knows by other words.
// Each word is respelled as the one in the same place, and a dash drops it.
var synonyms = map[string]string{
	"ALTER SCHEMA":                     "ALTER DATABASE",
	"ANALYZE LOCAL TABLE":              "ANALYZE - TABLE",
	"ANALYZE NO_WRITE_TO_BINLOG TABLE": "ANALYZE - TABLE",
	"ANALYZE TABLES":                   "ANALYZE TABLE",
	"DROP TABLES":                      "DROP TABLE",
	"DROP TEMPORARY TABLES":            "DROP TEMPORARY TABLE",
	"LOCK TABLE":                       "LOCK TABLES",
	"RENAME TABLES":                    "RENAME TABLE",
	"SHOW CHAR SET":                    "SHOW CHARACTER SET",
	"SHOW COLUMNS IN":                  "SHOW COLUMNS FROM",
	"SHOW FIELDS IN":                   "SHOW FIELDS FROM",
	"SHOW FULL COLUMNS IN":             "SHOW FULL COLUMNS FROM",
	"SHOW FULL FIELDS IN":              "SHOW FULL FIELDS FROM",
	"SHOW FULL TRIGGERS":               "SHOW - TRIGGERS",
	"SHOW LOCAL":                       "SHOW SESSION",
	"SHOW SCHEMAS":                     "SHOW DATABASES",
	"SHOW STORAGE ENGINES":             "SHOW - ENGINES",
	"UNLOCK TABLE":                     "UNLOCK TABLES",
}

// treeless has the beginnings of MySQL's statements for which there is no tree.
var treeless = []string{
	"ALTER VIEW", "CHECK TABLE", "CHECKSUM TABLE", "HANDLER", "OPTIMIZE TABLE", "REPAIR TABLE", "SET DEFAULT ROLE",
	"SET PASSWORD FOR", "SET ROLE", "SHOW CREATE USER", "SHOW ENGINE", "SHOW OPEN TABLES", "XA",
}

// openings yields the first word, then the first two, and so on.
func (d *draft) openings() iter.Seq[string] {
	const longest = 4
	return func(yield func(string) bool) {
		opening := d.key(0)
		for n := 1; n <= longest && yield(opening); n++ {
			opening += " " + d.key(n)
		}
	}
}

func (d *draft) respellOpening() {
	for opening := range d.openings() {
		for i, word := range strings.Fields(synonyms[opening]) {
			d.replace(i, strings.TrimPrefix(word, "-"))
		}
	}
}

// refusal returns the error for a statement that is no mistake of the user's, or nil.
func (d *draft) refusal() error {
	for opening := range d.openings() {
		if slices.Contains(treeless, opening) {
			return backend.Unsupported(opening)
		}
	}
	return nil
}
