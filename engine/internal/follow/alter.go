package follow

import (
	"slices"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
)

func (t *translation) alterTable(n name, clauses []words) error {
	s := &shape{translation: t, name: n, def: t.catalog.Table(n.database, n.table)}
	if !t.state.wants(n.database) {
		return s.checkOutside(clauses)
	}
	if s.def == nil && t.words.has("IF", "EXISTS") {
		return nil
	} else if s.def == nil {
		return t.refuse("the copy has no such table")
	}
	for _, w := range clauses {
		if err := s.clause(w); err != nil {
			return err
		}
	}
	if s.clauses != nil && t.statements == nil {
		t.add("ALTER TABLE", n.String(), strings.Join(s.clauses, ", "))
	}
	return nil
}

// checkOutside fails if the clauses of a table that is not followed reach one that is.
func (s *shape) checkOutside(clauses []words) error {
	for _, w := range clauses {
		if at := w.index("TABLE"); at >= 0 { // a partition is exchanged or converted
			w = w[at+1:]
		} else if !w.accept("RENAME") || w.at("COLUMN", "INDEX", "KEY") {
			continue
		}
		if w.acceptAny("TO", "AS"); s.state.wants(s.translation.name(&w).database) {
			return s.refuse("it brings in rows from a database that is not followed")
		}
	}
	return nil
}

func (s *shape) clause(all words) error {
	w := all
	switch verb := w.take(); {
	case verb.at("DROP", "TRUNCATE", "EXCHANGE", "CONVERT", "REPAIR") && w.at("PARTITION", "TABLE"), verb.at("DISCARD", "IMPORT"):
		return s.refuse("the log does not say which rows that changes")
	case w.at("PARTITION"), verb.at("ORDER", "ENABLE", "DISABLE", "FORCE", "WITH", "WITHOUT") && !w.at("SYSTEM"):
		s.leaveOut(all)
	case verb.at("ADD"):
		return s.addition(w)
	case verb.at("DROP"):
		s.removal(w, all)
	case verb.at("MODIFY", "CHANGE"):
		if w.accept("COLUMN"); w.accept("IF", "EXISTS") && s.def.Column(w.peekName()) < 0 {
			return nil
		}
		if s.converts = true; verb.at("CHANGE") {
			verb = append(verb, w.take()...)
		}
		return s.column(verb.String()+" ", w)
	case verb.at("RENAME"):
		s.renaming(w, all)
	case verb.at("ALTER"):
		if w.at("INDEX", "KEY", "CHECK", "CONSTRAINT") || w.has("SET", "VISIBLE") || w.has("SET", "INVISIBLE") {
			s.leaveOut(all)
		} else {
			s.clauses = append(s.clauses, all.String())
		}
	case verb.at("CONVERT"):
		s.clauses = append(s.clauses, "CONVERT TO "+s.charsetOptions(w))
	case len(w) == 0: // the rest of a list of partitions, or of an ORDER BY
	default:
		options, err := s.options(all)
		if options != "" {
			s.clauses = append(s.clauses, options)
		}
		return err
	}
	return nil
}

func (s *shape) addition(w words) (err error) {
	if w.accept("COLUMN"); !w.at("(") {
		return s.element("ADD ", w)
	}
	for _, item := range w.take().inside().items() {
		if err == nil {
			err = s.element("ADD ", item)
		}
	}
	return err
}

// removal skips a key or a constraint that was left out.
func (s *shape) removal(w, all words) {
	var kind string
	switch {
	case w.accept("PRIMARY", "KEY"):
		s.clauses = append(s.clauses, all.String())
		return
	case w.accept("FOREIGN", "KEY"):
		kind = "FOREIGN KEY"
	case w.acceptAny("INDEX", "KEY"):
		kind = "INDEX"
	case w.acceptAny("CONSTRAINT", "CHECK"):
		kind = "CONSTRAINT"
	default:
		w.accept("COLUMN")
	}
	tolerant := w.accept("IF", "EXISTS")
	name := w.name()
	switch ix := s.def.Index(name); {
	case kind == "" && (!tolerant || s.def.Column(name) >= 0):
		kind = "COLUMN"
	case slices.Contains([]string{"FOREIGN KEY", "CONSTRAINT"}, kind) && s.hasForeignKey(name):
		kind = "FOREIGN KEY"
	case ix != nil && (kind == "INDEX" || kind == "CONSTRAINT" && ix.Unique):
		kind = "INDEX"
	default:
		return
	}
	s.clauses = append(s.clauses, "DROP "+kind+" "+sqltext.QuoteName(name))
}

func (s *shape) renaming(w, all words) {
	switch {
	case w.at("COLUMN"):
		s.clauses = append(s.clauses, all.String())
	case w.acceptAny("INDEX", "KEY"):
		if s.def.Index(w.peekName()) != nil {
			s.clauses = append(s.clauses, all.String())
		}
	default:
		w.acceptAny("TO", "AS")
		if to := s.translation.name(&w); s.state.wants(to.database) {
			s.clauses = append(s.clauses, "RENAME TO "+to.String())
		} else {
			s.dropTable(s.name)
		}
	}
}
