package follow

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// The tables of these engines have rows that the log does not tell of.
var unloggedEngines = []string{"blackhole", "federated", "merge", "mrg_myisam", "connect", "spider", "sphinx", "s3"}

// A shape is a table that is being made or altered.
type shape struct {
	*translation
	name name
	// def is nil for a new one.
	def *storage.Table
	// engine is empty unless it is known.
	engine  string
	clauses []string
}

func (t *translation) createTable(w words, replaces bool) error {
	tolerant := w.accept("IF", "NOT", "EXISTS")
	s := &shape{translation: t, name: t.name(&w)}
	if !t.state.wants(s.name.database) || tolerant && t.catalog.Table(s.name.database, s.name.table) != nil {
		return nil
	}
	if replaces {
		t.dropTable(s.name)
	}
	if len(w) > 1 && w[1].Is("LIKE") {
		w = w.take().inside()
	}
	if w.accept("LIKE") {
		like := t.name(&w)
		if !t.state.wants(like.database) {
			return t.refuse("it copies a definition from a database that is not followed")
		}
		t.add("CREATE TABLE", s.name.String(), "LIKE", like.String())
		return nil
	}
	if !w.at("(") || w.has("SELECT") {
		return stopf(asStatement, "CREATE TABLE ... SELECT")
	}
	items := w.take().inside().items()
	options, err := s.options(w.before("START", "TRANSACTION"))
	for i := 0; i < len(items) && err == nil; i++ {
		err = s.element("", items[i])
	}
	t.add("CREATE TABLE", s.name.String(), "("+strings.Join(s.clauses, ", ")+")", options)
	return err
}

// options returns those of a table that pkdb has a use for.
func (s *shape) options(all words) (string, error) {
	w := all.before("PARTITION", "BY")
	if len(w) < len(all) {
		s.leaveOut(all[len(w):])
	}
	kept := []string{s.charsetOptions(w)}
	for len(w) > 0 {
		w.acceptAny(",", "DEFAULT")
		if w.startsWith("WITH", "SYSTEM") || w.at("SEQUENCE") {
			return "", s.refuse("pkdb has no versioned tables or sequences")
		}
		option := w.take()
		w.acceptAny("SET", "DIRECTORY")
		w.accept("=")
		switch value := w.take(); {
		case option.at("COMMENT", "AUTO_INCREMENT"):
			kept = append(kept, option.String()+" = "+value.String())
		case option.at("ENGINE"):
			if s.engine = strings.ToLower(value.peekName()); slices.Contains(unloggedEngines, s.engine) {
				return "", s.refuse("the log does not have the rows of that engine")
			}
		case !option.at("CHARACTER", "CHARSET", "COLLATE", "ALGORITHM", "LOCK") && option != nil:
			s.leaveOut(append(option, value...))
		}
	}
	return strings.TrimSpace(strings.Join(kept, " ")), nil
}

// valueOf returns the name that follows a phrase, and perhaps an equals sign, or nothing.
func valueOf(w words, phrase ...string) string {
	at := w.index(phrase...)
	if at < 0 {
		return ""
	}
	w = w[at+len(phrase):]
	w.accept("=")
	return strings.ToLower(w.name())
}

// collationOf returns the one that some options name, or else the source's default for the character set that they name.
func (t *translation) collationOf(w words) string {
	set := cmp.Or(valueOf(w, "CHARACTER", "SET"), valueOf(w, "CHARSET"))
	if set == "utf8" {
		set = "utf8mb3"
	}
	return cmp.Or(valueOf(w, "COLLATE"), t.link.collations[set])
}

func (t *translation) charsetOptions(w words) string {
	collation := t.collationOf(w)
	if collation == "" {
		return ""
	}
	set, _, _ := strings.Cut(collation, "_")
	return "CHARACTER SET " + sqltext.QuoteName(set) + " COLLATE " + sqltext.QuoteName(collation)
}

// element adds a column, a key or a constraint, after the given verb.
func (s *shape) element(verb string, all words) error {
	w, constraint := all, ""
	if w.accept("CONSTRAINT") {
		if w.accept("IF", "NOT", "EXISTS"); !w.at("PRIMARY", "UNIQUE", "FOREIGN", "CHECK") {
			constraint = w.name()
		}
	}
	switch {
	case w.at("CHECK", "FULLTEXT") || w.startsWith("VECTOR", "KEY") || w.startsWith("VECTOR", "INDEX"):
		s.leaveOut(all)
	case w.startsWith("PERIOD", "FOR"), w.startsWith("SYSTEM", "VERSIONING"):
		return s.refuse("pkdb has no versioned tables")
	case w.at("FOREIGN"):
		return s.foreignKey(verb, constraint, all)
	case w.at("PRIMARY", "UNIQUE", "KEY", "INDEX", "SPATIAL"):
		if key, wanted := s.unlessPresent(all, func(name string) bool { return s.def.Index(cmp.Or(name, constraint, "PRIMARY")) != nil }); wanted {
			s.clauses = append(s.clauses, verb+s.withoutAttributes(key).String())
		}
	default:
		if column, wanted := s.unlessPresent(all, func(name string) bool { return s.def.Column(name) >= 0 }); wanted {
			return s.column(verb, column)
		}
	}
	return nil
}

// unlessPresent takes out any IF NOT EXISTS, and reports whether the element is then wanted.
func (s *shape) unlessPresent(w words, present func(name string) bool) (_ words, wanted bool) {
	at := w.index("IF", "NOT", "EXISTS")
	if at < 0 {
		return w, true
	}
	rest, name := w[at+3:], ""
	if !rest.at("(") {
		name = rest.peekName()
	}
	return slices.Concat(w[:at], rest), s.def == nil || !present(name)
}

func (s *shape) hasForeignKey(name string) bool {
	return slices.ContainsFunc(s.def.ForeignKeys, func(k storage.ForeignKey) bool { return strings.EqualFold(k.Name, name) })
}

func (s *shape) foreignKey(verb, constraint string, all words) (err error) {
	w, wanted := s.unlessPresent(all, func(name string) bool { return s.hasForeignKey(cmp.Or(constraint, name)) })
	if s.engine == "" {
		var rows [][]string
		rows, err = table(s.ctx, s.link.db, "SELECT LOWER(engine) FROM information_schema.tables WHERE table_schema = ? AND table_name = ?", s.name.database, s.name.table)
		if s.engine = "innodb"; rows != nil {
			s.engine = rows[0][0]
		}
	}
	if !wanted || err != nil {
		return err
	}
	reference := w[w.index("REFERENCES")+1:]
	parent := s.nameIn(s.name.database, &reference)
	switch {
	case s.engine != "innodb": // which ignores it
		s.leaveOut(all)
	case s.state.wants(parent.database):
		s.clauses = append(s.clauses, verb+w.before("REFERENCES").String()+" REFERENCES "+parent.String()+" "+reference.String())
	case reference.has("CASCADE") || reference.has("SET", "NULL"):
		return stopf("table %s has a foreign key by which %s changes its rows, and that is not followed; name no database in the DSN, and %s", s.name, parent, afresh)
	default:
		s.leaveOut(all)
	}
	return nil
}

// withoutAttributes drops those of a column or a key that say how it is stored or shown.
func (s *shape) withoutAttributes(w words) (kept words) {
	for len(w) > 0 {
		switch start := w; {
		case len(kept) > 1 && (w.acceptAny("VISIBLE", "INVISIBLE", "IGNORED") || w.accept("NOT", "IGNORED")):
			s.leaveOut(start[:len(start)-len(w)])
		case len(kept) > 1 && w.acceptAny("COLUMN_FORMAT", "STORAGE", "KEY_BLOCK_SIZE", "REF_SYSTEM_ID", "ENGINE_ATTRIBUTE", "SECONDARY_ENGINE_ATTRIBUTE", "USING"):
			w.accept("=")
			w.take()
		case w.at("AFTER"): // before any name
			return append(kept, w...)
		default:
			kept = append(kept, w.take()...)
		}
	}
	return kept
}

// column adds one's name and definition.
func (s *shape) column(verb string, w words) error {
	name, typ := w.take(), w.take()
	if s.def != nil && typ.at("TIMESTAMP") && s.implicitDefaults {
		return s.refuse("explicit_defaults_for_timestamp was off")
	}
	isLong := typ.at("JSON") || strings.HasSuffix(strings.ToLower(typ.String()), "text") || strings.HasSuffix(strings.ToLower(typ.String()), "blob")
	if typ.at("JSON") && s.mariaDB {
		typ = words{spelled("LONGTEXT COLLATE utf8mb4_bin")}
	}
	w = s.withoutAttributes(slices.Concat(name, typ, w))
	kept, w, reference := w[:2:2], w[2:], words(nil)
	for attributes := w; len(w) > 0; {
		switch start := w; {
		case w.at("AFTER"):
			kept, w = append(kept, w...), nil
		case w.accept("ZEROFILL"):
			if s.leaveOut(start[:1]); !attributes.has("UNSIGNED") {
				kept = append(kept, spelled("UNSIGNED"))
			}
		case w.accept("PERSISTENT"):
			kept = append(kept, spelled("STORED"))
		case w.at("COMPRESSED") || w.startsWith("WITH", "SYSTEM"):
			return s.refuse("pkdb has no compressed or versioned columns")
		case w.at("CHECK", "CONSTRAINT"):
			w = w[w.index("CHECK")+1:]
			w.take()
			s.leaveOut(start[:len(start)-len(w)])
			_ = w.accept("ENFORCED") || w.accept("NOT", "ENFORCED")
		case w.at("REFERENCES"):
			reference = w.before("AFTER").before("FIRST")
			w = w[len(reference):]
		case w.accept("CHARACTER", "SET"), w.accept("CHARSET"):
			if w.take(); !attributes.has("COLLATE") && !attributes.has("BINARY") {
				kept = append(kept, spelled(s.charsetOptions(attributes)))
			} else {
				kept = append(kept, start[:len(start)-len(w)]...)
			}
		case w.accept("DEFAULT"):
			// MariaDB needs no parentheses round a call, or round a long type's literal.
			isCall := len(w) > 1 && w[0].Kind == sqltext.Word && w[1].Is("(") && !w.at("CURRENT_TIMESTAMP", "NOW", "LOCALTIME", "LOCALTIMESTAMP")
			if kept = append(kept, start[0]); isCall {
				kept = append(kept, spelled("("+w.take().String()+w.take().String()+")"))
			} else if isLong && !w.at("(", "NULL") {
				kept = append(kept, spelled("("+w.take().String()+")"))
			}
		default:
			kept = append(kept, w.take()...)
		}
	}
	if s.clauses = append(s.clauses, verb+kept.String()); reference == nil || !s.mariaDB { // MySQL ignores it
		return nil
	}
	if verb != "" {
		verb = "ADD "
	}
	return s.foreignKey(verb, "", slices.Concat(words{spelled("FOREIGN KEY (" + name.String() + ")")}, reference))
}
