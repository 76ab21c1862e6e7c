package dialect

import (
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// call reads a function's name, its arguments and any window.
func (r *reader) call() {
	name := r.key(r.at)
	if name == "ROW" {
		r.replace(r.at, "")
	}
	start := r.at
	r.at++
	if r.inside(func() { r.argumentsOf(name) }) && name == "ST_COLLECT" && r.sees("OVER") {
		r.replace(start, "MAX")
		r.prepend(r.at-1, ", "+call(collect)+")")
	}
	if name == "MATCH" && r.take("AGAINST") {
		r.inside(r.arithmetic)
	}
	for _, byDefault := range [][]string{{"FROM", "FIRST"}, {"RESPECT", "NULLS"}} {
		if start := r.at; r.is(start+2, "OVER", "RESPECT") && r.takeAll(byDefault...) {
			r.drop(start)
		}
	}
	if r.take("OVER") && !r.name() {
		r.inside(r.window)
	}
}

func (r *reader) argumentsOf(function string) {
	switch function {
	case "CAST", "CONVERT":
		r.expression()
		if r.take("AS", ",") && r.take("SIGNED", "UNSIGNED") {
			r.takeAs("INTEGER", "INT")
		}
	case "EXTRACT", "TIMESTAMPADD", "TIMESTAMPDIFF", "GET_FORMAT":
		if unit, isODBC := strings.CutPrefix(r.key(r.at), "SQL_TSI_"); isODBC {
			r.replace(r.at, unit)
		}
		if unit, ok := r.wordInString(); ok { // as go-mysql-server stores it
			r.replace(r.at, unit)
		}
		for r.skip(); r.take("FROM", ","); {
			r.operand()
		}
	case "NAME_CONST": // its arguments must stay literals
	case "POSITION":
		if r.arithmetic(); r.take("IN") {
			r.operand()
		}
	case "SUBSTRING", "SUBSTR", "MID":
		for r.expression(); r.takeAs(",", ",", "FROM", "FOR"); {
			r.expression()
		}
	case "WEIGHT_STRING":
		start := r.at
		r.expression()
		if as := r.at; r.takeAll("AS", "CHAR") { // padding adds no weight
			r.skip()
			r.replace(as, ",")
			r.replace(as+1, "")
			r.wrap(start, "LEFT(", ")")
		} else if r.takeAll("AS", "BINARY") {
			r.skip()
			r.wrap(start, "CAST(", ")")
		}
	case "TRIM":
		r.take("LEADING", "TRAILING", "BOTH")
		if r.sees("FROM") {
			r.prepend(r.at, "' '")
		} else {
			r.operand()
		}
		if r.take("FROM") {
			r.operand()
		}
	default:
		r.arguments()
	}
}

func (r *reader) arguments() {
	_ = r.takeAs("", "ALL") || r.take("DISTINCT")
	r.expressions()
	r.orderBy()
}

// window reads a window's specification. Its frame has only keywords and constants.
func (r *reader) window() {
	r.name()
	if r.takeAll("PARTITION", "BY") {
		r.expressions()
	}
	if r.orderBy(); r.take("RANGE") {
		for ; r.at < len(r.tokens) && !r.sees("(", ")"); r.at++ {
			if t := r.tokens[r.at]; t.Kind == sqltext.Number && r.is(r.at+1, "PRECEDING", "FOLLOWING") {
				r.replace(r.at, "INTERVAL '"+fraction+t.Text+"' SECOND")
			}
		}
	}
}
