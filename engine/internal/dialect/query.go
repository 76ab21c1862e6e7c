package dialect

import "github.com/pkdb/pkdb/internal/sqltext"

// clauses says which a query has, of those that can stand on either side of its parentheses.
type clauses struct{ with, order, limit, lock bool }

// merge returns the clauses of a query that has outer around the parentheses, and
// inner within. It reports whether the query means the same without them.
func (outer clauses) merge(inner clauses) (merged clauses, same bool) {
	clash := outer.with && inner.with ||
		inner.order && outer.order ||
		inner.limit && (outer.order || outer.limit) ||
		inner.lock && (outer.order || outer.limit || outer.lock)
	return clauses{outer.with || inner.with, outer.order || inner.order, outer.limit || inner.limit, outer.lock || inner.lock}, !clash
}

func (r *reader) subquery() bool {
	return r.pairs[r.at].isQuery && r.inside(func() {
		if start := r.at; r.sees("VALUES") {
			r.query()
			r.selectFrom(start)
		} else {
			r.query()
		}
	})
}

func (r *reader) query() clauses { return r.queryAfter(r.with()) }

func (r *reader) with() bool {
	if !r.take("WITH") {
		return false
	}
	r.take("RECURSIVE")
	r.list(func() {
		r.name()
		r.names()
		r.take("AS")
		r.derivedTable()
	})
	return true
}

// queryAfter reads a query from after its WITH clause, if it has one. Vitess takes
// parentheses only around the operands of a set operation.
func (r *reader) queryAfter(with bool) clauses {
	first := r.at
	inner := r.queryOperand()
	last, alone := r.at-1, true
	for operand := first; ; alone = false {
		if r.is(operand, "VALUES") && (!alone || r.sees("UNION", "EXCEPT", "INTERSECT")) {
			r.selectFrom(operand)
		}
		if !r.take("UNION", "EXCEPT", "INTERSECT") {
			break
		}
		r.take("ALL", "DISTINCT")
		operand = r.at
		r.queryOperand()
	}
	outer := clauses{with: with, order: r.orderBy(), limit: r.limit(), lock: r.lock()}
	if into := r.at; r.into() { // vitess wants it last
		if lock := r.at; r.lock() {
			r.prepend(into, r.cut(lock))
			outer.lock = true
		}
	}
	if !alone || !r.pairs[first].isQuery {
		return outer
	}
	if merged, same := outer.merge(inner); same {
		r.replace(first, "")
		r.replace(last, "")
		return merged
	}
	r.prepend(first, "SELECT * FROM")
	r.append(last, "AS "+sqltext.QuoteName(Parenthesized))
	return outer
}

// selectFrom makes a derived table of the query that was read since start.
func (r *reader) selectFrom(start int) {
	r.wrap(start, "SELECT * FROM (", ") AS "+sqltext.QuoteName(Parenthesized))
}

// queryOperand returns the clauses within the operand's parentheses, if it has them.
func (r *reader) queryOperand() (inner clauses) {
	switch {
	case r.take("SELECT"):
		r.selection()
	case r.take("TABLE"):
		r.qualifiedName()
	case r.take("VALUES"):
		r.rows()
	default:
		r.inside(func() { inner = r.query() })
	}
	return inner
}

func (r *reader) rows() {
	r.list(func() {
		r.take("ROW")
		r.inside(r.expressions)
	})
}

func (r *reader) selection() {
	for r.isSelectOption(r.at) {
		// Those that are dropped only advise MySQL on locks and temporary tables.
		_ = r.takeAs("DISTINCT", "DISTINCTROW") ||
			r.takeAs("", "HIGH_PRIORITY", "SQL_SMALL_RESULT", "SQL_BIG_RESULT", "SQL_BUFFER_RESULT") ||
			r.take(r.key(r.at))
	}
	r.list(func() {
		r.expression()
		r.alias()
		if r.isString(r.at) {
			r.at++
		}
	})
	r.into()
	if r.take("FROM") && !r.take("DUAL") {
		r.tables()
	}
	r.where()
	r.groupBy()
	if r.take("HAVING") {
		r.expression()
	}
	if r.take("WINDOW") {
		r.list(func() {
			r.name()
			r.take("AS")
			r.inside(r.window)
		})
	}
}

func (d *draft) isSelectOption(i int) bool {
	if d.is(i, "SQL_CACHE", "SQL_NO_CACHE", "SQL_BUFFER_RESULT") { // which can also name a column
		return i+1 < len(d.tokens) && !d.is(i+1, ",", "FROM", "AS", ")", ";", "=", "IS")
	}
	return d.is(i, "ALL", "DISTINCT", "DISTINCTROW", "STRAIGHT_JOIN", "SQL_CALC_FOUND_ROWS", "HIGH_PRIORITY", "SQL_SMALL_RESULT", "SQL_BIG_RESULT")
}

func (r *reader) into() bool {
	if !r.take("INTO") {
		return false
	}
	if r.sees("OUTFILE", "DUMPFILE") {
		r.fileFormat("FROM", "FOR", "LOCK")
	} else {
		r.list(r.primary)
	}
	return true
}

func (r *reader) where() {
	if r.take("WHERE") {
		r.expression()
	}
}

func (r *reader) groupBy() {
	if !r.takeAll("GROUP", "BY") {
		return
	}
	if r.expressions(); r.takeAll("WITH", "ROLLUP") {
		r.replace(r.at-2, ",")
		r.replace(r.at-1, call(Rollup)+")")
	}
}

func (r *reader) orderBy() bool {
	if !r.takeAll("ORDER", "BY") {
		return false
	}
	r.list(func() {
		r.expression()
		r.take("ASC", "DESC")
	})
	return true
}

func (r *reader) limit() bool {
	if !r.take("LIMIT") {
		return false
	}
	if r.primary(); r.take(",", "OFFSET") {
		r.primary()
	}
	return true
}

func (r *reader) lock() bool {
	if !r.takeAll("FOR", "UPDATE") && !r.takeAll("FOR", "SHARE") {
		return r.takeAll("LOCK", "IN", "SHARE", "MODE")
	}
	if r.take("OF") {
		r.list(func() { r.qualifiedName() })
	}
	_ = r.take("NOWAIT") || r.takeAll("SKIP", "LOCKED")
	return true
}
