package dialect

import (
	"math/bits"
	"strconv"

	"github.com/pkdb/pkdb/internal/sqltext"
)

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
			r.separateOptions()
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
		if start := r.at; !r.inside(r.elements) && r.engine() { // vitess takes no option without columns
			r.drop(start)
		}
	}
	for !r.endsAt(r.at) && (!r.startsQuery(r.at) || r.is(r.at+1, "SYSTEM")) { // not WITH SYSTEM VERSIONING
		if !r.engine() {
			r.skip()
		}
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

func (r *reader) engine() bool {
	if !r.take("ENGINE") {
		return false
	}
	r.take("=")
	r.unquoteOption()
	return true
}

// unquoteOption reads an option's value, which MySQL also takes as a string.
func (r *reader) unquoteOption() {
	if word, ok := r.wordInString(); ok {
		r.replace(r.at, sqltext.QuoteName(word))
	}
	r.skip()
}

// separateOptions looks ahead for the table's options in an ALTER TABLE, and makes a
// change of each. MySQL needs no commas between them.
func (r reader) separateOptions() {
	r.list(func() {
		first := r.at
		for start := first; r.tableOption(); start = r.at {
			if start > first {
				r.prepend(start, ",")
			}
		}
		r.skipTo(",")
	})
}

func (r *reader) tableOption() bool {
	if r.engine() {
		return true
	}
	if !r.takeAll("CONVERT", "TO") {
		r.take("DEFAULT")
	}
	charset := r.takeAs("CHARACTER SET", "CHARSET") || r.takeAll("CHARACTER", "SET")
	if !charset && !r.take("COLLATE", "COMMENT", "AUTO_INCREMENT", "ROW_FORMAT", "KEY_BLOCK_SIZE", "MAX_ROWS", "AVG_ROW_LENGTH") {
		return false
	}
	r.take("=")
	r.skip()
	if charset && r.take("COLLATE") {
		r.take("=")
		r.skip()
	}
	return true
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
		case r.takeAll("MATCH", "SIMPLE"): // the default
			r.drop(start)
		case r.is(start-1, "ADD") && r.takeAll("CONSTRAINT", "PRIMARY"):
			r.replace(start, "")
		case r.take("SPATIAL"):
			if !r.sees("INDEX", "KEY") {
				r.append(start, "INDEX")
			}
		case r.followsColumn() && r.columnType(), r.inside(r.elements):
		default:
			r.at++
		}
	}
}

// followsColumn reports whether the last token was the name in a column's definition.
func (r *reader) followsColumn() bool {
	name := r.at - 1
	if r.is(name-2, "CHANGE") || r.is(name-2, "COLUMN") && r.is(name-3, "CHANGE") {
		return !r.is(name-1, "COLUMN")
	}
	return r.isName(name) && (r.is(name-1, "(", ",", "ADD", "MODIFY") && !r.is(name, "MODIFY") ||
		r.is(name-1, "COLUMN") && r.is(name-2, "ADD", "MODIFY"))
}

// columnType reads a type, if it is one that vitess spells otherwise.
func (r *reader) columnType() bool {
	start := r.at
	if r.takeAs("GEOMETRYCOLLECTION", "GEOMCOLLECTION") {
		return true
	}
	if !r.is(start+1, "(") || !r.is(start+3, ")") {
		return false
	}
	length, err := strconv.ParseUint(r.tokens[start+2].Text, 10, 32)
	switch {
	case err != nil:
		return false
	case r.sees("BLOB"):
		r.replace(start, [...]string{"BLOB", "TINYBLOB", "BLOB", "MEDIUMBLOB", "LONGBLOB"}[(bits.Len64(length)+7)/8])
	case !r.sees("YEAR") || length != 4:
		return false
	}
	r.at += 4
	r.drop(start + 1)
	return true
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
