package probe

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A class is a set of types that convert alike.
type class uint

const (
	integer class = 1 << iota
	decimal
	float
	// prose is any text, numeral that which spells a number, and so on.
	prose
	numeral
	dateText
	timeText
	// ascii is a binary string that is also text, and raw one that is not.
	ascii
	raw
	member
	bit
	year
	date
	clock
	document

	number   = integer | decimal | float
	anything = document<<1 - 1
)

// An operandType is a column type, and values for it as they are inserted.
type operandType struct {
	name, definition string
	class            class
	// spell returns a value as a literal of the type. It is nil if there are none.
	spell  func(string) tree.Node
	values []string
}

const members = "('small','Large','10','2020-01-01')"

// operandTypes also has the literals that no column is like.
var operandTypes = append(slices.Clip(columnTypes), &operandType{"", "", ascii, verbatim, list("0x41 0x3132 b'1' b'1000001'")},
	&operandType{"", "", float, verbatim, list("PI()")})

var columnTypes = []*operandType{
	{"tiny", "TINYINT", integer, whole, list("0 1 -1 2 3 7 127 -128")},
	{"utiny", "TINYINT UNSIGNED", integer, nil, list("0 2 5 255")},
	{"int", "INT", integer, whole, list("1 -3 10 12 65 -42 1234 103000 20240229 2147483647 -2147483648")},
	{"uint", "INT UNSIGNED", integer, nil, list("0 4 1700000000 4294967295")},
	{"big", "BIGINT", integer, whole, list("2 -7 20240131103000 9007199254740993 9223372036854775807 -9223372036854775808")},
	{"ubig", "BIGINT UNSIGNED", integer, whole, list("3 9223372036854775808 18446744073709551615")},
	{"dec", "DECIMAL(10,2)", decimal, verbatim, list("0.00 1.00 1.50 2.50 -2.50 0.10 -0.49 19.99 12345678.99")},
	{"wide", "DECIMAL(30,10)", decimal, verbatim, list("0.0000000001 3.1415926536 -1.0050000000 12345678901234567890.0123456789")},
	{"round", "DECIMAL(20,0)", decimal, nil, list("7 -12 99999999999999999999")},
	{"flt", "FLOAT", float, nil, list("0.1e0 1.5e0 -3.25e0 16777216e0")},
	{"dbl", "DOUBLE", float, approximate, list("0e0 1e0 0.1e0 0.5e0 2.5e0 -3.5e0 1234.5678e0 1e-7 1e15 1e20 -1.5e300")},
	{"fflt", "FLOAT(10,6)", float, nil, list("0.1 2.5 -37.386339")},
	{"fdbl", "DOUBLE(8,2)", float, nil, list("0.1 1 19.99")},
	{"str", "VARCHAR(30)", prose, quoted, list(`'' 'a' 'A' 'abc' 'b' 'Hello, World' 'José' 'jose' 'Straße' 'strasse' 'abc ' '日本語' '😀x' '  padded  ' 'a,b,c' '2023-02-30' 'it''s 50%_'`)},
	{"num", "VARCHAR(30)", numeral, quoted, list("'0' '1' '2' '10' '-3' '1.50' '2.5' ' 7' '1e2' '12abc' '007'")},
	{"day", "VARCHAR(30)", dateText, quoted, list("'2024-02-29' '2024-1-5' '2023-12-31 23:59:59' '2024-01-31 10:30:00.250' '2024-01-31T10:30:00' '20240131'")},
	{"hour", "VARCHAR(30)", timeText, quoted, list("'10:30:00' '00:00:01.5' '-01:15:00' '100:00:00'")},
	{"chr", "CHAR(5)", prose, nil, list("'ab' 'ABC' 'é'")},
	{"txt", "TEXT", prose, nil, list("'abc' 'The quick brown fox' 'ÉCOLE'")},
	{"cs", "VARCHAR(30) COLLATE utf8mb4_bin", prose, nil, list("'a' 'B' 'Abc' 'José'")},
	{"pad", "VARCHAR(30) COLLATE utf8mb4_unicode_ci", prose, nil, list("'abc' 'ABC  ' ' ' 'Straße' 'STRASSE'")},
	{"mb3", "VARCHAR(30) CHARACTER SET utf8mb3", prose, nil, list("'ab ' 'Straße' '日本語'")},
	{"latin", "VARCHAR(30) CHARACTER SET latin1", prose, nil, list("'abc' 'B' 'José'")},
	{"vbin", "VARBINARY(30)", ascii, introduced, list("'' 'abc' 'ABC' '12'")},
	{"bin", "BINARY(4)", ascii, nil, list("'ab' '1234'")},
	{"blob", "BLOB", raw, nil, list("'José' 0xFF00FE")},
	{"enum", "ENUM" + members, member, nil, list("'small' 'Large' '10'")},
	{"set", "SET" + members, member, nil, list("'' 'Large' 'small,10'")},
	{"bit", "BIT(8)", bit, nil, list("0 1 65")},
	{"year", "YEAR", year, nil, list("1999 2024")},
	{"date", "DATE", date, typed("DATE"), list("'2024-02-29' '2024-01-31' '2023-01-01' '2021-01-03' '1969-12-31' '1000-01-01' '9999-12-31'")},
	{"dt", "DATETIME", date, typed("TIMESTAMP"), list("'2024-01-31 10:30:00' '2024-02-29 00:00:00' '1999-12-31 23:59:59'")},
	{"dt3", "DATETIME(3)", date, typed("TIMESTAMP"), list("'2024-01-31 10:30:00.250' '2023-12-31 23:59:59.999'")},
	{"dt6", "DATETIME(6)", date, typed("TIMESTAMP"), list("'2024-03-10 15:04:05.000001' '2000-01-01 00:00:00.500000'")},
	{"ts", "TIMESTAMP NULL", date, nil, list("'1970-01-02 00:00:01' '2024-01-31 10:30:00'")},
	{"time", "TIME", clock, typed("TIME"), list("'00:00:00' '10:30:00' '23:59:59' '-01:15:00' '838:59:59'")},
	{"time6", "TIME(6)", clock, typed("TIME"), list("'10:30:00.250000' '00:00:00.999999' '-25:00:00.000001'")},
	// The keys are in the order in which MySQL keeps them.
	{"json", "JSON", document, quoted, []string{`'null'`, `'1'`, `'"abc"'`, `'[]'`, `'{}'`, `'[1, 2.5, "a", null, true]'`, `'[[1, 2], {"a": 1}]'`,
		`'{"a": 1, "b": [1, 2]}'`, `'{"a": {"b": "abc"}, "c": null}'`, `'{"a": 9007199254740993}'`}},
}

// list splits values at the spaces that are not in quotes.
func list(values string) []string {
	inQuotes := false
	return strings.FieldsFunc(values, func(r rune) bool {
		inQuotes = inQuotes != (r == '\'')
		return r == ' ' && !inQuotes
	})
}

// column names the one that holds a value. The one after the last holds NULL.
func (t *operandType) column(at int) string { return t.name + "_" + strconv.Itoa(at) }

// magnitude returns that of a value which is a number or spells one, and otherwise 0.
func (t *operandType) magnitude(at int) float64 {
	n, _ := strconv.ParseFloat(strings.Trim(t.values[at], "' "), 64)
	return math.Abs(n)
}

func literal(sql string, arg any) tree.Node { return tree.Literal{{SQL: sql, Arg: arg}} }

func verbatim(sql string) tree.Node { return tree.Text(sql) }

func whole(sql string) tree.Node {
	if n, err := strconv.ParseInt(sql, 10, 64); err == nil {
		return literal(sql, n)
	}
	n, _ := strconv.ParseUint(sql, 10, 64) // it is one or the other
	return literal(sql, n)
}

func approximate(sql string) tree.Node {
	x, _ := strconv.ParseFloat(sql, 64) // the list holds numbers
	return literal(sql, x)
}

func quoted(sql string) tree.Node {
	return literal(sql, strings.ReplaceAll(sql[1:len(sql)-1], "''", "'"))
}

func text(s string) tree.Node { return literal("'"+strings.ReplaceAll(s, `\`, `\\`)+"'", s) }

func introduced(sql string) tree.Node { return tree.Text("_binary" + sql) }

func typed(keyword string) func(string) tree.Node {
	return func(sql string) tree.Node { return tree.Text(keyword + sql) }
}
