package dialect

import (
	"strings"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/internal/sqltext"
)

func (r *reader) statement() {
	switch with := r.with(); {
	case r.startsQuery(r.at):
		r.queryAfter(with)
	case r.take("INSERT", "REPLACE"):
		r.insert()
	case r.take("UPDATE"):
		r.update()
	case r.take("DELETE"):
		r.delete()
	case r.take("SET"):
		r.set()
	case r.takeAs("SET", "DO"):
		r.list(func() {
			start := r.at
			r.expression()
			r.wrap(start, sqltext.QuoteName(discarded)+" = (", ")")
		})
	case r.take("CALL"):
		r.qualifiedName()
		r.inside(r.expressions)
	case r.take("EXPLAIN", "DESCRIBE", "DESC"):
		r.explain()
	case r.take("CREATE", "ALTER"):
		r.definition()
	case r.take("SHOW"):
		r.skipTo("WHERE")
		r.where()
	case r.take("LOAD"):
		r.load()
	case r.takeAll("LOCK", "TABLES"), r.takeAll("LOCK", "TABLE"):
		r.list(r.lockedTable)
	case r.takeAll("START", "TRANSACTION"):
		r.characteristics()
	case r.takeAll("DROP", "VIEW"):
		r.skipTo("RESTRICT", "CASCADE")
		r.takeAs("", "RESTRICT", "CASCADE") // MySQL ignores them too
	case r.takeAll("DROP", "INDEX"):
		r.skipTo("ON")
		r.take("ON")
		r.qualifiedName()
		r.dropAlgorithm()
	}
}

// set reads the values of a SET. One that is a single word, such as OFF, is no column.
func (r *reader) set() {
	for r.skipTo("=", ":=") {
		if r.at++; !r.endsAt(r.at+1) && !r.is(r.at+1, ",") {
			r.expression()
		} else {
			r.takeAs("'binary'", "BINARY")
		}
	}
}

// characteristics leaves one of a list, which is all that vitess takes. The session finds
// WITH CONSISTENT SNAPSHOT in the text.
func (r *reader) characteristics() {
	start, kept := r.at, ""
	for more := true; more; more = r.take(",") {
		if r.takeAll("WITH", "CONSISTENT", "SNAPSHOT") {
			continue
		}
		access := "READ " + r.key(r.at+1)
		if kept != "" && kept != access || !r.takeAll("READ", "ONLY") && !r.takeAll("READ", "WRITE") {
			return
		}
		kept = access
	}
	r.drop(start)
	r.append(start-1, kept)
}

func (r *reader) lockedTable() {
	if r.qualifiedName(); r.isName(r.at) {
		r.prepend(r.at, "AS")
	}
	r.alias()
	r.skipTo(",")
}

func (r *reader) explain() {
	verb := r.at - 1
	if r.takeAll("ANALYZE", "FORMAT", "=") { // vitess takes none, and it is a tree anyway
		if word, _ := r.wordInString(); !r.sees("TREE") && !strings.EqualFold(word, "TREE") {
			r.invalid = backend.Unsupported("EXPLAIN ANALYZE in any format but TREE")
		}
		r.skip()
		r.drop(verb + 2)
	}
	for r.take("ANALYZE", "EXTENDED", "PLAN") || r.takeAll("FORMAT", "=") {
		if r.is(r.at-1, "=") {
			r.unquoteOption()
		}
	}
	if r.startsQuery(r.at) || r.sees("INSERT", "REPLACE", "UPDATE", "DELETE") {
		r.statement()
		return
	}
	r.at = verb + 1
	if !r.qualifiedName() || !r.endsAt(r.at+1) {
		return
	}
	// DESCRIBE t pattern
	if r.isName(r.at) {
		r.replace(r.at, sqltext.QuoteString(unquoteName(r.tokens[r.at].Token)))
	} else if !r.isString(r.at) {
		return
	}
	r.replace(verb, "SHOW COLUMNS FROM")
	r.prepend(r.at, "LIKE")
}

func unquoteName(t sqltext.Token) string {
	if t.Kind != sqltext.Name {
		return t.Text
	}
	quote := t.Text[:1]
	return strings.ReplaceAll(t.Text[1:len(t.Text)-1], quote+quote, quote)
}
