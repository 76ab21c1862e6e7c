package dialect

import (
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// MySQL takes a condition wherever it takes a value, and vitess only in
// parentheses. So the functions that read an expression return which it was.
type form bool

const (
	value     form = false
	condition form = true
)

// asValue makes a value of what was read since start.
func (r *reader) asValue(start int, f form) {
	if f == condition {
		r.wrap(start, "(", ")")
	}
}

func (r *reader) expression() { r.logic() }

func (r *reader) expressions() { r.list(r.expression) }

// operand reads an expression in a place where vitess wants a value.
func (r *reader) operand() {
	start := r.at
	r.asValue(start, r.logic())
}

// logic reads NOT, AND, XOR and OR, which vitess ranks as MySQL does.
func (r *reader) logic() form {
	f := value
	for {
		for r.take("NOT") {
			f = condition
		}
		if r.comparison() == condition {
			f = condition
		}
		if !r.take("AND", "&&", "XOR", "OR", "||") {
			return f
		}
		f = condition
	}
}

// comparison reads a chain of comparisons and IS, which group from the left.
func (r *reader) comparison() form {
	start := r.at
	for f := r.predicate(); ; f = condition {
		switch {
		case r.take("IS"):
			r.take("NOT")
			_ = r.takeAs("NULL", "UNKNOWN") || r.take("NULL", "TRUE", "FALSE")
		case r.sees("=", "<=>", "<>", "!=", "<", "<=", ">", ">="):
			r.asValue(start, f)
			r.at++
			if right := r.at; !r.quantified() {
				r.asValue(right, r.predicate())
			}
		default:
			return f
		}
	}
}

func (r *reader) quantified() bool {
	start := r.at
	if !r.pairs[start+1].isQuery || !r.takeAs(call(All), "ALL") && !r.takeAs(call(Any), "ANY", "SOME") {
		return false
	}
	r.subquery()
	r.append(r.at-1, ")")
	return true
}

func (r *reader) predicate() form {
	start := r.at
	r.arithmetic()
	if r.is(r.at+1, "IN", "BETWEEN", "LIKE", "REGEXP", "RLIKE") {
		r.take("NOT")
	}
	switch operator := r.at; {
	case r.take("IN"):
		r.parenthesis()
	case r.take("BETWEEN"):
		if r.arithmetic(); r.take("AND") {
			upper := r.at
			r.asValue(upper, r.predicate())
		}
	case r.take("LIKE", "REGEXP", "RLIKE"):
		if r.arithmetic(); r.take("ESCAPE") {
			r.arithmetic()
		}
	case r.takeAll("SOUNDS", "LIKE"):
		r.replace(operator, ") =")
		r.replace(operator+1, "soundex(")
		r.arithmetic()
		r.wrap(start, "soundex(", ")")
	case r.takeAll("MEMBER", "OF"):
		r.replace(operator, ",")
		r.replace(operator+1, "")
		r.parenthesis()
		r.wrap(start, call(MemberOf), ")")
		return value
	default:
		return value
	}
	return condition
}

// arithmetic reads the binary operators on values. Of these, vitess misplaces only
// the || that concatenates, which binds most tightly of all.
func (r *reader) arithmetic() {
	for more := true; more; more = r.take("|", "&", "<<", ">>", "+", "-", "*", "/", "%", "DIV", "MOD", "^") {
		start, concatenates := r.at, false
		for r.unary(); r.options.PipesAsConcat && r.take("||"); concatenates = true {
			r.unary()
		}
		if concatenates && (r.is(start-1, "^") || r.sees("^")) {
			r.wrap(start, "(", ")")
		}
	}
}

func (r *reader) unary() {
	for r.sees("-", "+", "~", "!", "BINARY") || r.isIntroducer(r.at) {
		r.at++
	}
	r.primary()
	for r.take("COLLATE", "->", "->>") {
		r.skip()
	}
}

func (r *reader) primary() {
	switch start := r.at; {
	case r.literal(), r.parenthesis():
	case r.take("EXISTS"):
		r.subquery()
		r.asValue(start, condition)
	case r.take("CASE"):
		r.branches()
	case r.take("INTERVAL"):
		r.interval()
	case r.isVariable(start):
		if r.at++; !strings.HasPrefix(r.tokens[start].Text, "@@") && r.takeAs(",", ":=") {
			r.expression()
			r.wrap(start, call(Assign), ")")
		}
	case r.is(start+1, "(") && (r.seesKind(sqltext.Word) || r.seesKind(sqltext.Name)):
		r.call()
	case r.qualifiedName():
		r.inside(r.arguments) // of a function in another database
	default:
		r.take("NULL", "TRUE", "FALSE", "DEFAULT", "*", "CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP", "CURRENT_USER",
			"LOCALTIME", "LOCALTIMESTAMP", "UTC_DATE", "UTC_TIME", "UTC_TIMESTAMP")
	}
}

// parenthesis reads a subquery, or a list of expressions in parentheses.
func (r *reader) parenthesis() bool { return r.subquery() || r.inside(r.expressions) }

func (r *reader) literal() bool {
	start := r.at
	if r.sees("DATE", "TIME", "TIMESTAMP") && r.isString(start+1) {
		r.temporalLiteral()
		return true
	}
	if r.seesKind(sqltext.Number) || r.sees("?") {
		r.at++
		return true
	}
	for r.isString(r.at) {
		r.at++
	}
	return r.at > start
}

func (r *reader) branches() {
	if !r.sees("WHEN") {
		r.expression()
	}
	for r.take("WHEN", "THEN", "ELSE") {
		r.expression()
	}
	r.take("END")
}

// interval reads what follows INTERVAL, which is also the name of a function.
func (r *reader) interval() {
	keyword := r.at - 1
	if r.is(r.at, "(") && !r.pairs[r.at].isQuery && r.hasComma() {
		r.quote(keyword)
		r.parenthesis()
		return
	}
	if r.operand(); r.seesKind(sqltext.Word) {
		if reserved[r.key(r.at)] && strings.Contains(r.key(r.at), "_") { // such as DAY_HOUR
			r.quote(r.at)
		}
		r.at++
	}
}

// hasComma reports whether the pair of parentheses that is next holds a list.
func (r *reader) hasComma() bool {
	ahead := *r
	ahead.at++
	return ahead.skipTo(",")
}
