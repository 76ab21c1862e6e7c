package dialect

// definition reads a CREATE or ALTER for its queries and expressions. Its names
// are many and vitess takes most, so they are left to guessNames.
func (r *reader) definition() {
	r.skipTo("TABLE", "VIEW", "INDEX", "PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "USER")
	switch {
	case r.take("VIEW"):
		if r.skipTo("AS") {
			r.at++
			r.query()
		}
	case r.take("INDEX"):
		r.skipTo("(")
		r.inside(r.elements)
		r.skipTo("ALGORITHM", "LOCK")
		r.dropAlgorithm()
	case r.take("TABLE"):
		r.takeAll("IF", "NOT", "EXISTS")
		r.qualifiedName()
		if r.is(0, "ALTER") {
			r.elements()
		} else {
			r.createTable()
		}
	}
}

func (r *reader) createTable() {
	if r.sees("(") && r.is(r.at+1, "LIKE") {
		r.unwrap(func() {})
	} else if !r.startsQuery(r.at) {
		r.inside(r.elements)
	}
	for !r.endsAt(r.at) && (!r.startsQuery(r.at) || r.is(r.at+1, "SYSTEM")) { // not WITH SYSTEM VERSIONING
		r.skip()
	}
	start := r.at
	if r.endsAt(start) {
		return
	}
	if r.query().with {
		r.selectFrom(start)
	}
	if !r.is(start-1, "AS") {
		r.prepend(start, "AS")
	}
}

// elements reads columns, keys and constraints, their parts, or changes to them.
func (r *reader) elements() {
	for !r.endsAt(r.at) {
		switch start := r.at; {
		case r.take("CHECK"):
			r.inside(r.expression)
		case r.take("AS", "DEFAULT"):
			r.takeAs("", "+")
			r.inside(r.operand)
		case r.sees("(") && r.is(start-1, "(", ","): // a key's expression
			r.inside(r.operand)
		case r.sees("(") && (r.is(start-1, "ADD") || r.is(start-1, "COLUMN") && r.is(start-2, "ADD")):
			r.unwrap(r.addedColumns)
		case r.is(start+2, "(") && (r.takeAll("USING", "BTREE") || r.takeAll("USING", "HASH")): // InnoDB has one kind too
			r.drop(start)
		case r.inside(r.elements):
		default:
			r.at++
		}
	}
}

// addedColumns makes a change of each column in ADD (a INT, b INT).
func (r *reader) addedColumns() {
	for ahead := *r; ahead.skipTo(","); {
		ahead.takeAs(", ADD", ",")
	}
	r.elements()
}

// unwrap reads a pair of parentheses, and drops them.
func (r *reader) unwrap(read func()) {
	if open := r.at; r.inside(read) && r.pairs[open].closer < len(r.tokens) {
		r.replace(open, "")
		r.replace(r.at-1, "")
	}
}

// dropAlgorithm drops the advice on how to change an index, as ALTER TABLE disregards it.
func (r *reader) dropAlgorithm() {
	for start := r.at; r.take("ALGORITHM", "LOCK"); start = r.at {
		if r.take("="); r.take("DEFAULT", "INPLACE", "COPY", "NONE", "SHARED", "EXCLUSIVE") {
			r.drop(start)
		}
	}
}
