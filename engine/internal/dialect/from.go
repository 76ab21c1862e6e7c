package dialect

func (r *reader) tables() { r.list(r.joins) }

// A join is one whose condition may be yet to come.
type join struct {
	// keyword is its JOIN, and the table that follows ends before end.
	keyword, end int
}

// joins reads a table and all that are joined to it. A condition belongs to the
// latest join that has none, whose right operand then has all that lies between.
func (r *reader) joins() {
	var open []join
	for r.table(); ; {
		natural := r.take("NATURAL")
		if natural {
			r.takeAs("", "INNER")
		}
		r.take("INNER", "CROSS", "LEFT", "RIGHT", "FULL")
		r.take("OUTER")
		switch keyword := r.at; {
		case r.take("JOIN", "STRAIGHT_JOIN"):
			if r.table(); !natural {
				open = append(open, join{keyword, r.at})
			}
		case len(open) > 0 && r.sees("ON", "USING") && !r.is(r.at+2, "KEY"): // not ON DUPLICATE KEY
			r.joinCondition(open[len(open)-1])
			open = open[:len(open)-1]
		default:
			return
		}
	}
}

func (r *reader) joinCondition(j join) {
	if j.end < r.at {
		r.wrap(j.keyword+1, "(", ")")
	}
	if r.take("USING") {
		r.replace(j.keyword, "JOIN") // vitess's STRAIGHT_JOIN has no USING
		r.names()
	} else if r.take("ON") {
		r.expression()
	}
}

func (r *reader) table() {
	r.take("LATERAL")
	switch {
	case r.derivedTable(), r.inside(r.tables):
	case r.is(r.at+1, "("): // a function
		r.skip()
		r.inside(r.expressions)
	default:
		r.qualifiedName()
		r.partitions()
	}
	r.alias()
	r.names()
	r.indexHints()
}

func (r *reader) derivedTable() bool {
	return r.pairs[r.at].isQuery && r.inside(func() { r.query() })
}

func (r *reader) partitions() {
	if r.take("PARTITION") {
		r.names()
	}
}

// indexHints keeps the first hint that names an index and holds for the whole query,
// which is all that the tree has room for. No hint changes a result.
func (r *reader) indexHints() {
	for kept := false; r.sees("USE", "IGNORE", "FORCE") && r.is(r.at+1, "INDEX", "KEY"); {
		start := r.at
		r.replace(start+1, "INDEX")
		r.at += 2
		partial := r.takeAll("FOR", "JOIN") || r.takeAll("FOR", "ORDER", "BY") || r.takeAll("FOR", "GROUP", "BY")
		empty := r.is(r.at+1, ")")
		r.inside(func() {
			r.list(func() { _ = r.takeAs("`PRIMARY`", "PRIMARY") || r.name() })
		})
		if kept || partial || empty {
			r.drop(start)
		} else {
			kept = true
		}
	}
}
