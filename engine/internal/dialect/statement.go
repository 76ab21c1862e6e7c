package dialect

import (
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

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
	case r.takeAll("DROP", "INDEX"):
		r.skipTo("ON")
		r.take("ON")
		r.qualifiedName()
		r.dropAlgorithm()
	}
}

func (r *reader) insert() {
	r.takeAs("", "LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED") // InnoDB ignores them too
	r.take("IGNORE")
	r.take("INTO")
	r.qualifiedName()
	r.partitions()
	if !r.startsQuery(r.at) {
		r.names()
	}
	switch {
	case r.take("VALUES", "VALUE"):
		r.rows()
		r.alias()
		r.names()
	case r.take("SET"):
		r.assignments()
	default:
		r.query()
	}
	if r.takeAll("ON", "DUPLICATE", "KEY", "UPDATE") {
		r.assignments()
	}
}

func (r *reader) assignments() {
	r.list(func() {
		if r.qualifiedName() && r.take("=", ":=") {
			r.expression()
		}
	})
}

func (r *reader) update() {
	r.takeAs("", "LOW_PRIORITY")
	r.take("IGNORE")
	r.tables()
	if r.take("SET") {
		r.assignments()
	}
	r.where()
	r.orderBy()
}

// A deletion has what vitess's grammar of DELETE lacks, and its tree can hold.
type deletion struct {
	ignore bool
	alias  string
}

func (r *reader) delete() {
	for r.takeAs("", "LOW_PRIORITY", "QUICK", "IGNORE") {
		r.deletion.ignore = r.deletion.ignore || r.is(r.at-1, "IGNORE")
	}
	from := r.take("FROM")
	r.list(func() {
		if r.qualifiedName() && r.is(r.at-1, "*") {
			r.drop(r.at - 2)
		}
	})
	if start := r.at; from && (r.isName(start) || r.sees("AS") && r.isName(start+1)) {
		r.take("AS")
		r.deletion.alias = unquoteName(r.tokens[r.at].Token)
		r.at++
		r.drop(start)
	}
	if r.take("FROM", "USING") {
		r.tables()
	}
	r.partitions()
	r.where()
	r.orderBy()
}

func (d deletion) addTo(tree sqlparser.Statement) {
	switch tree := tree.(type) {
	case *sqlparser.Explain:
		d.addTo(tree.Statement)
	case *sqlparser.Delete:
		if d.ignore {
			tree.Comments = append(tree.Comments, []byte(Ignore))
		}
		if table, ok := tree.TableExprs[0].(*sqlparser.AliasedTableExpr); ok && d.alias != "" {
			table.As = sqlparser.NewTableIdent(d.alias)
		}
	}
}

// set reads the values of a SET. One that is a single word, such as OFF, is no column.
func (r *reader) set() {
	for r.skipTo("=", ":=") {
		if r.at++; !r.endsAt(r.at+1) && !r.is(r.at+1, ",") {
			r.expression()
		}
	}
}

func (r *reader) load() {
	r.take("DATA")
	r.takeAs("", "LOW_PRIORITY", "CONCURRENT")
	for r.skipTo("SET") {
		if r.at++; !r.is(r.at-2, "CHARACTER") {
			r.assignments()
		}
	}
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
	for r.take("ANALYZE", "EXTENDED", "PLAN") || r.takeAll("FORMAT", "=") {
		if r.is(r.at-1, "=") {
			r.skip()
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
