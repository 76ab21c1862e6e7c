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
	start := r.at
	if r.take("AS"); from && r.isName(r.at) && !r.is(r.at+1, ",", "USING") { // only a single table has an alias here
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
