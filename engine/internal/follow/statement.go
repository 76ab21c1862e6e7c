package follow

import (
	"context"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// A translation makes pkdb's statements for one of the source's. It leaves out what is not
// followed, and what cannot change a row and pkdb may lack. It spells out the defaults that differ.
type translation struct {
	*query
	ctx     context.Context
	link    *link
	catalog *storage.Catalog
	// state gets the databases that are made and dropped.
	state *state

	statements []string
	// otherwise, if set, will do should those fail.
	otherwise []string
	notes     []string
	// converts says that a column gets another type.
	converts bool
}

// A name is a table's or a view's.
type name struct{ database, table string }

func (n name) String() string { return qualified(n.database, n.table) }

func (t *translation) name(w *words) name { return t.nameIn(t.database, w) }

// nameIn takes a name that is of the given database unless it says another.
func (t *translation) nameIn(database string, w *words) name {
	n := name{database, t.fold(w.name())}
	if w.accept(".") {
		n = name{n.table, t.fold(w.name())}
	}
	return n
}

func (t *translation) fold(name string) string {
	if t.link.foldsNames {
		return strings.ToLower(name)
	}
	return name
}

func (t *translation) add(parts ...string) {
	t.statements = append(t.statements, strings.Join(parts, " "))
}

func (t *translation) leaveOut(w words) {
	const longest = 12
	t.notes = append(t.notes, w[:min(len(w), longest)].String())
}

func (t *translation) refuse(reason string) error {
	return stopf("the source has run a statement that pkdb cannot follow, since %s: %.200s; %s", reason, t.words, afresh)
}

func (t *translation) statement() error {
	w := t.words
	switch {
	case t.mariaDB && t.mode&oracleMode != 0:
		return t.refuse("its sql_mode was ORACLE")
	case w.accept("CREATE"):
		return t.create(w)
	case w.accept("ALTER"):
		return t.alter(w)
	case w.accept("DROP"):
		return t.drop(w)
	case w.accept("RENAME", "TABLE"), w.accept("RENAME", "TABLES"):
		return t.rename(w)
	case w.accept("TRUNCATE"):
		if w.accept("TABLE"); len(w) > 0 {
			if n := t.name(&w); t.state.wants(n.database) {
				t.add("TRUNCATE TABLE", n.String())
			}
		}
	case w.at("REPAIR"):
		return t.refuse("it may drop rows")
	case !w.at("RENAME", "GRANT", "REVOKE", "SET", "FLUSH", "ANALYZE", "OPTIMIZE", "INSTALL", "UNINSTALL"):
		return t.refuse("it is of an unknown kind")
	}
	return nil
}

// object skips to the keyword that says what kind of thing is made or changed.
func object(w words) words {
	for len(w) > 0 && !w.at("DATABASE", "SCHEMA", "TABLE", "TABLES", "INDEX", "VIEW", "TRIGGER", "EVENT", "PROCEDURE", "FUNCTION", "PACKAGE", "SEQUENCE",
		"USER", "ROLE", "SERVER", "TABLESPACE", "LOGFILE", "INSTANCE", "SYSTEM") {
		if w.accept("DEFINER", "=") {
			w.take() // which may be any of those words
		}
		w.take()
	}
	return w
}

func (t *translation) create(all words) error {
	replaces := all.accept("OR", "REPLACE")
	w := object(all)
	switch modifiers := all[:len(all)-len(w)]; {
	case w.acceptAny("DATABASE", "SCHEMA"):
		return t.createDatabase(w, replaces)
	case w.accept("TABLE"):
		return t.createTable(w, replaces)
	case w.accept("VIEW"):
		t.createView(w)
	case w.accept("INDEX"):
		key := slices.Concat(words{spelled("ADD")}, modifiers, words{spelled("INDEX")}, w.before("ON"))
		w = w[w.index("ON")+1:]
		n := t.name(&w)
		clauses := []words{append(key, w.before("ALGORITHM").before("LOCK")...)}
		if replaces {
			clauses = slices.Insert(clauses, 0, slices.Concat(words{spelled("DROP"), spelled("INDEX")}, key[len(modifiers)+2:][:1]))
		}
		return t.alterTable(n, clauses)
	default:
		return t.other(w)
	}
	return nil
}

// other deals with what is not a database, a table or a view.
func (t *translation) other(w words) error {
	kind := w.take()
	if !kind.at("TRIGGER", "EVENT", "PROCEDURE", "FUNCTION", "PACKAGE", "SEQUENCE") {
		return nil
	}
	w.accept("IF", "NOT", "EXISTS")
	switch n := t.name(&w); {
	case !t.state.wants(n.database):
	case kind.at("SEQUENCE"):
		return t.refuse("pkdb has no sequences")
	default:
		t.leaveOut(append(kind, spelled(n.String())))
	}
	return nil
}

func (t *translation) alter(w words) error {
	switch w = object(w); {
	case w.acceptAny("DATABASE", "SCHEMA"):
		database := t.database
		if !w.at("DEFAULT", "CHARACTER", "CHARSET", "COLLATE", "COMMENT", "ENCRYPTION", "READ") {
			database = t.fold(w.name())
		}
		if options := t.charsetOptions(w); t.state.wants(database) && options != "" {
			t.add("ALTER DATABASE", sqltext.QuoteName(database), options)
		}
	case w.accept("TABLE"):
		w.accept("IF", "EXISTS")
		n := t.name(&w)
		if w.accept("NOWAIT"); w.accept("WAIT") {
			w.take()
		}
		kept := w.before("PARTITION", "BY").before("REMOVE", "PARTITIONING")
		if len(kept) < len(w) && t.state.wants(n.database) {
			t.leaveOut(w[len(kept):])
		}
		return t.alterTable(n, kept.items())
	case w.accept("VIEW"):
		t.createView(w)
	default:
		return t.other(w)
	}
	return nil
}

func (t *translation) drop(w words) error {
	kind := w.take()
	w.accept("IF", "EXISTS")
	switch {
	case kind.at("DATABASE", "SCHEMA"):
		t.dropDatabase(t.fold(w.name()))
	case kind.at("TABLE", "TABLES", "VIEW"):
		for _, item := range w.items() {
			t.dropTable(t.name(&item))
		}
	case kind.at("INDEX"):
		clause := append(words{spelled("DROP"), spelled("INDEX")}, w.take()...)
		w.accept("ON")
		return t.alterTable(t.name(&w), []words{clause})
	}
	return nil
}

func isView(catalog *storage.Catalog, n name) bool {
	db := catalog.Database(n.database)
	return db != nil && slices.ContainsFunc(db.Views, func(view storage.Object) bool { return strings.EqualFold(view.Name, n.table) })
}

func (t *translation) dropTable(n name) {
	if t.state.wants(n.database) && isView(t.catalog, n) {
		t.add("DROP VIEW", n.String())
	} else if t.state.wants(n.database) {
		t.add("DROP TABLE IF EXISTS", n.String())
	}
}

func (t *translation) createDatabase(w words, replaces bool) error {
	tolerant := w.accept("IF", "NOT", "EXISTS")
	database := t.fold(w.name())
	if !t.state.wants(database) || tolerant && t.state.has(database) {
		return nil
	}
	options := t.charsetOptions(w)
	switch own := t.catalog.Database(database); {
	case options == "" && !isKnown(t.serverCollation):
		return t.refuse("pkdb lacks the source's collation_server")
	case own != nil && !replaces && (len(t.catalog.Tables(database)) > 0 || len(own.Views)+len(own.Procedures)+len(own.Functions) > 0),
		own != nil && replaces && !t.state.has(database):
		return stopf("the source has a database %s, and so has this server already; drop that one or empty it, %s", database, resume)
	case own != nil:
		t.add("DROP DATABASE", sqltext.QuoteName(database))
	}
	if options == "" {
		options = "COLLATE " + t.serverCollation.Name()
	}
	if t.add("CREATE DATABASE", sqltext.QuoteName(database), options); !t.state.has(database) {
		t.state.Databases = append(t.state.Databases, database)
	}
	return nil
}

func (t *translation) dropDatabase(database string) {
	if at := slices.Index(t.state.Databases, database); at >= 0 {
		t.add("DROP DATABASE IF EXISTS", sqltext.QuoteName(database))
		t.state.Databases = slices.Delete(t.state.Databases, at, at+1)
	}
}

// createView makes one that has its user's rights, since the source's accounts are not here.
func (t *translation) createView(w words) {
	tolerant := w.accept("IF", "NOT", "EXISTS")
	if n := t.name(&w); t.state.wants(n.database) && (!tolerant || !isView(t.catalog, n)) {
		t.add("CREATE OR REPLACE SQL SECURITY INVOKER VIEW", n.String(), w.before("WITH", "CASCADED").before("WITH", "LOCAL").before("WITH", "CHECK").String())
		t.otherwise = []string{"DROP VIEW IF EXISTS " + n.String()}
	}
}

func (t *translation) rename(w words) error {
	// present has what the earlier pairs have changed. A view may be missing.
	present := map[name]bool{}
	w.accept("IF", "EXISTS")
	for _, pair := range w.items() {
		from := t.name(&pair)
		pair = pair[pair.index("TO")+1:]
		to := t.name(&pair)
		there, moved := present[from]
		switch there = there || !moved && (isView(t.catalog, from) || t.catalog.Table(from.database, from.table) != nil); {
		case !t.state.wants(from.database) && t.state.wants(to.database):
			return t.refuse("it brings in a table from a database that is not followed")
		case !t.state.wants(to.database):
			t.dropTable(from)
		case there:
			t.add("RENAME TABLE", from.String(), "TO", to.String())
		}
		present[from], present[to] = false, there
	}
	return nil
}
