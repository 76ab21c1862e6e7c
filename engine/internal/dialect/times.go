package dialect

import (
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
	"github.com/pkdb/pkdb/internal/timetype"
)

// resolveTime gives a TIME column its type. go-mysql-server would take TIME for TIME(6), and
// refuse the others.
func resolveTime(column string, declared *sqlparser.ColumnType) error {
	name := strings.ToLower(declared.Type)
	switch name {
	case "time":
		respellDefault(declared, temporal.ParseTime)
	case "date", "datetime", "timestamp":
		respellDefault(declared, temporal.ParseDate)
	default:
		return nil
	}
	var digits int64
	if declared.Length != nil {
		digits, _ = strconv.ParseInt(string(declared.Length.Val), 10, 64) // the greatest, if it is too large
	}
	err := scalar.CheckFractionDigits(digits, column)
	if err == nil && name == "time" {
		declared.ResolvedType = timetype.New(int(digits))
	}
	return err
}

// respellDefault gives a constant default its usual form, since go-mysql-server checks it with
// a parser that knows few others.
func respellDefault(declared *sqlparser.ColumnType, parse func(string) temporal.Reading) {
	given, ok := declared.Default.(*sqlparser.SQLVal)
	if !ok || given.Type != sqlparser.StrVal && given.Type != sqlparser.IntVal {
		return
	}
	if r := parse(string(given.Val)); r.Flaw == temporal.Sound && !r.Zoned {
		declared.Default = sqlparser.NewStrVal(r.Append(nil, r.Digits))
	}
}

// temporalLiteral makes a cast of DATE '...' and its kin, of which vitess would keep only the
// string. The type has as many digits of a second as the literal shows.
func (r *reader) temporalLiteral() {
	keyword, text := r.at, ""
	if !r.tokens[keyword+1].Unclosed {
		text = r.stringAt(keyword + 1)
	}
	kind, read := temporal.KindDateTime, temporal.ParseDate(text)
	switch r.key(keyword) {
	case "DATE":
		kind = temporal.KindDate
	case "TIME":
		kind, read = temporal.KindTime, temporal.ParseTime(text)
	}
	typ := strings.ToUpper(kind.String())
	if read.Flaw != temporal.Sound || read.Kind != kind {
		r.invalid = mysql.NewSQLError(1525, mysql.SSUnknownSQLState, "Incorrect %s value: '%.128s'", typ, text)
	} else if read.Digits > 0 {
		typ += "(" + strconv.Itoa(read.Digits) + ")"
	}
	r.replace(keyword, "CAST(")
	r.append(keyword+1, "AS "+typ+")")
	r.at += 2
}
