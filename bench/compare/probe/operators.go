package probe

import (
	"slices"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/answer"
)

// The traits that many subjects have. Package referee lists the differences behind them.
var (
	alike       = traits{}
	undescribed = traits{Exactness: answer.Exactness{Undescribed: true}}
	bitwise     = traits{avoids: bytes | temporal | float | numeral | timeText}
	arithmetic  = traits{blurs: temporal | year | bit}
	merging     = traits{blurs: year | bit, apart: [][2]class{{bit, anything &^ number}}}
	rounding    = traits{avoids: temporal, blurs: integer | year | bit}
	comparing   = traits{apart: [][2]class{{date, anything &^ (date | dateText)}, {clock, anything &^ clock}}}
	ranking     = traits{avoids: bit, blurs: year, apart: slices.Concat(comparing.apart, [][2]class{{number | year, textual | bytes | member}})}
)

func infix(operators string, t traits, operand string) (subjects []Subject) {
	for operator := range strings.FieldsSeq(operators) {
		subjects = append(subjects, one(operator, t, "("+operand+" "+operator+" "+operand+")")...)
	}
	return subjects
}

func cast(name string, t traits, inside string) []Subject {
	return one("CAST-"+name, t, "CAST("+inside+")", "CONVERT("+strings.Replace(inside, " AS", ",", 1)+")")
}

var operators = slices.Concat(
	infix("+ - * / DIV %", arithmetic, "{n}"),
	infix("& | ^", bitwise, "{n}"),
	one("shift", bitwise, "({n} {<<|>>} {i})"),
	infix("= <> < <= > >= <=>", comparing, "{x}"),
	infix("AND OR XOR", alike, "{x}"),
	one("negation", arithmetic, "(- {n})"),
	one("~", bitwise, "(~ {n})"),
	one("NOT", alike, "(NOT {x})"),
	one("IS", alike, "({x} IS {|NOT }{NULL|TRUE|FALSE})", "ISNULL({x})"),
	one("IN", comparing, "({x} {|NOT }IN ({x}, {x}))", "({n} IN ({n}, {1}, {n}))", "({d} IN ({d}, {d}))", "({s} IN ({s}, {s}))"),
	one("IN-SELECT", comparing, "({x} {|NOT }IN (SELECT {x} FROM "+operandTable+"))"),
	one("BETWEEN", comparing, "({n} {|NOT }BETWEEN {n} AND {n})", "({d} BETWEEN {d} AND {d})", "({s} BETWEEN {s} AND {s})"),
	one("tuple", comparing, "(({x}, {x}) {=|<|>=|<=>} ({x}, {2}))", "(({n}, {s}) IN (({n}, {2}), ({1}, {s})))"),
	one("CASE-OF", comparing, "CASE {x} WHEN {x} THEN 1 WHEN {x} THEN 2 END"),
	one("CASE", merging, "CASE WHEN {n} THEN {x} ELSE {x} END", "CASE WHEN {n} THEN {n} END"),
	each("IF", merging, "{n}, {x}, {x}", "{x}, {n}, {n}", "{n}, {d}, {d}"),
	each("IFNULL", merging, "{x}, {x}", "{n}, {n}", "{d}, {d}"),
	each("NULLIF", traits{avoids: bit, apart: comparing.apart}, "{x}, {x}", "{n}, {n}"),
	each("COALESCE", merging, "{x}, {x}", "NULL, {n}, {n}", "{d}, {d}"),
	each("GREATEST LEAST", ranking, "{n}, {n}", "{s}, {s}", "{d}, {d}", "{n}, {n}, {n}"),
	each("INTERVAL", alike, "{n}, 0, 2, 100"),
	one("UNION", traits{avoids: bit, blurs: year, apart: [][2]class{{float | bytes, anything &^ (number | bytes)}, {bytes, number}}}, "SELECT {x} FROM "+operandTable+" UNION ALL SELECT {x} FROM "+operandTable,
		"SELECT COUNT(*) FROM (SELECT {n} FROM "+operandTable+" {UNION|INTERSECT|EXCEPT} SELECT {n} FROM "+operandTable+") u"),
	one("operand", alike, "{x}"),
	cast("SIGNED", traits{avoids: temporal}, "{x} AS SIGNED"),
	cast("UNSIGNED", traits{avoids: temporal}, "{x} AS UNSIGNED"),
	cast("DECIMAL", alike, "{x} AS DECIMAL{|(5)|(10,2)|(30,10)|(4,4)}"),
	cast("DOUBLE", alike, "{x} AS {DOUBLE|FLOAT}"),
	cast("CHAR", traits{avoids: raw}, "{x} AS CHAR{|(3)| CHARACTER SET latin1}"),
	cast("BINARY", traits{avoids: prose}, "{x} AS BINARY{|(3)}"),
	cast("DATE", alike, "{d} AS DATE"),
	cast("DATETIME", alike, "{d} AS DATETIME{|(2)|(6)}"),
	cast("TIME", alike, "{t} AS TIME{|(2)|(6)}"),
	one("BINARY", alike, "(BINARY {s})", "(BINARY {s} = {s})"),
	one("USING", traits{avoids: raw}, "CONVERT({s} USING {utf8mb4|latin1|ascii|binary})"),
	one("COLLATE", traits{avoids: temporal | raw}, "(CONVERT({s} USING utf8mb4) COLLATE {utf8mb4_bin|utf8mb4_general_ci} {=|<} {s})"),
)
