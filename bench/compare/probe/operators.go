package probe

import (
	"slices"
	"strings"
)

func infix(operators string, operand string) (subjects []Subject) {
	for operator := range strings.FieldsSeq(operators) {
		subjects = append(subjects, one(operator, "("+operand+" "+operator+" "+operand+")")...)
	}
	return subjects
}

func cast(name string, inside string) []Subject {
	return one("CAST-"+name, "CAST("+inside+")", "CONVERT("+strings.Replace(inside, " AS", ",", 1)+")")
}

var operators = slices.Concat(
	infix("+ - * / DIV %", "{n}"),
	infix("& | ^", "{n}"),
	one("shift", "({n} {<<|>>} {i})"),
	infix("= <> < <= > >= <=>", "{x}"),
	infix("AND OR XOR", "{x}"),
	one("negation", "(- ({n}))"),
	one("~", "(~ {n})"),
	one("NOT", "(NOT {x})"),
	one("IS", "({x} IS {|NOT }{NULL|TRUE|FALSE})", "ISNULL({x})"),
	one("IN", "({x} {|NOT }IN ({x}, {x}))", "({n} IN ({n}, {1}, {n}))", "({d} IN ({d}, {d}))", "({s} IN ({s}, {s}))"),
	one("IN-SELECT", "({x} {|NOT }IN (SELECT {x} FROM "+operandTable+"))"),
	one("BETWEEN", "({n} {|NOT }BETWEEN {n} AND {n})", "({d} BETWEEN {d} AND {d})", "({s} BETWEEN {s} AND {s})"),
	one("tuple", "(({x}, {x}) {=|<|>=|<=>} ({x}, {2}))", "(({n}, {s}) IN (({n}, {2}), ({1}, {s})))"),
	one("CASE-OF", "CASE {x} WHEN {x} THEN 1 WHEN {x} THEN 2 END"),
	one("CASE", "CASE WHEN {n} THEN {x} ELSE {x} END", "CASE WHEN {n} THEN {n} END"),
	each("IF", "{n}, {x}, {x}", "{x}, {n}, {n}", "{n}, {d}, {d}"),
	each("IFNULL", "{x}, {x}", "{n}, {n}", "{d}, {d}"),
	each("NULLIF", "{x}, {x}", "{n}, {n}"),
	each("COALESCE", "{x}, {x}", "NULL, {n}, {n}", "{d}, {d}"),
	each("GREATEST LEAST", "{n}, {n}", "{s}, {s}", "{d}, {d}", "{n}, {n}, {n}"),
	each("INTERVAL", "{n}, 0, 2, 100"),
	one("UNION", "SELECT {x} FROM "+operandTable+" UNION ALL SELECT {x} FROM "+operandTable,
		"SELECT COUNT(*) FROM (SELECT {n} FROM "+operandTable+" {UNION|INTERSECT|EXCEPT} SELECT {n} FROM "+operandTable+") u"),
	one("operand", "{x}"),
	cast("SIGNED", "{x} AS SIGNED"),
	cast("UNSIGNED", "{x} AS UNSIGNED"),
	cast("DECIMAL", "{x} AS DECIMAL{|(5)|(10,2)|(30,10)|(4,4)}"),
	cast("DOUBLE", "{x} AS {DOUBLE|FLOAT}"),
	cast("CHAR", "{x} AS CHAR{|(3)| CHARACTER SET latin1}"),
	cast("BINARY", "{x} AS BINARY{|(3)}"),
	cast("DATE", "{d} AS DATE"),
	cast("DATETIME", "{d} AS DATETIME{|(2)|(6)}"),
	cast("TIME", "{t} AS TIME{|(2)|(6)}"),
	cast("YEAR", "{x} AS YEAR"),
	cast("JSON", "{x} AS JSON"),
	each("ANY_VALUE", "{x}"),
	one("BINARY", "(BINARY {s})", "(BINARY {s} = {s})"),
	one("USING", "CONVERT({s} USING {utf8mb4|latin1|ascii|binary})"),
	one("COLLATE", "(CONVERT({s} USING utf8mb4) COLLATE {utf8mb4_bin|utf8mb4_general_ci} {=|<} {s})"),
)
