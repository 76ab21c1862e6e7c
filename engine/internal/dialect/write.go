package dialect

import "github.com/dolthub/vitess/go/vt/sqlparser"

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
		r.rowAlias()
	default:
		r.query()
	}
	if r.takeAll("ON", "DUPLICATE", "KEY", "UPDATE") {
		r.assignments()
	}
}

// rowAlias reads what follows INSERT ... SET, which vitess takes only after VALUES.
func (r *reader) rowAlias() {
	start := r.at
	if !r.sees("AS") || !r.isName(start+1) {
		return
	}
	r.writing.alias = unquoteName(r.tokens[start+1].Token)
	r.at += 2
	r.inside(func() {
		r.list(func() {
			if r.isName(r.at) {
				r.writing.columns = append(r.writing.columns, sqlparser.NewColIdent(unquoteName(r.tokens[r.at].Token)))
				r.at++
			}
		})
	})
	r.drop(start)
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

// A writing has what vitess's grammar of INSERT and DELETE lacks, and their trees can hold.
type writing struct {
	ignore  bool
	alias   string
	columns sqlparser.Columns
}

func (r *reader) delete() {
	for r.takeAs("", "LOW_PRIORITY", "QUICK", "IGNORE") {
		r.writing.ignore = r.writing.ignore || r.is(r.at-1, "IGNORE")
	}
	from := r.take("FROM")
	r.list(func() {
		if r.qualifiedName() && r.is(r.at-1, "*") {
			r.drop(r.at - 2)
		}
	})
	start := r.at
	if r.take("AS"); from && r.isName(r.at) && !r.is(r.at+1, ",", "USING") { // only a single table has an alias here
		r.writing.alias = unquoteName(r.tokens[r.at].Token)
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

func (w writing) addTo(tree sqlparser.Statement) {
	switch tree := tree.(type) {
	case *sqlparser.Explain:
		w.addTo(tree.Statement)
	case *sqlparser.Insert:
		if row, ok := tree.Rows.(*sqlparser.AliasedValues); ok && w.alias != "" {
			row.As, row.Columns = sqlparser.NewTableIdent(w.alias), w.columns
		}
	case *sqlparser.Delete:
		if w.ignore {
			tree.Comments = append(tree.Comments, []byte(Ignore))
		}
		if table, ok := tree.TableExprs[0].(*sqlparser.AliasedTableExpr); ok && w.alias != "" {
			table.As = sqlparser.NewTableIdent(w.alias)
		}
	}
}
