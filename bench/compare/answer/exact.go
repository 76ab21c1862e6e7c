package answer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-sql-driver/mysql"
)

// CompareExactly returns the worst of the ways in which two answers of one column differ.
// The description of nothing but NULL does not count.
func CompareExactly(want, got Answer) Outcome {
	switch {
	case want.Refusal != nil && got.Refusal != nil && errorNumber(want.Refusal) != errorNumber(got.Refusal):
		return WrongError
	case want.Refusal != nil && got.Refusal != nil:
		return BothRefuse
	case want.Refusal != nil:
		return Accepted
	case got.Refusal != nil:
		return Refused
	case !slices.Equal(want.Rows.Cells(), got.Rows.Cells()):
		return WrongValue
	case !slices.Equal(slices.Compact(want.Rows.Cells()), []string{"NULL"}) && !describedAlike(want, got):
		return WrongType
	}
	return Same
}

// IsEithers reports whether got is the answer of one of two peers, or has the value
// of one and the description of the other.
func IsEithers(a, b, got Answer) bool {
	first, second := CompareExactly(a, got), CompareExactly(b, got)
	return first.Agrees() || second.Agrees() ||
		first == WrongType && describedAlike(b, got) || second == WrongType && describedAlike(a, got)
}

func describedAlike(a, b Answer) bool {
	return a.Refusal == nil && a.Rows.Columns[0].Description() == b.Rows.Columns[0].Description()
}

func errorNumber(err error) uint16 {
	if refusal, ok := errors.AsType[*mysql.MySQLError](err); ok {
		return refusal.Number
	}
	return 0
}

// Cells returns the values of the first column, sorted, and in quotes unless they are NULL.
func (r Rows) Cells() (cells []string) {
	for _, row := range r.Values {
		if row[0].Valid {
			cells = append(cells, "'"+row[0].Text+"'")
		} else {
			cells = append(cells, "NULL")
		}
	}
	slices.Sort(cells)
	return cells
}

// Description is what a driver chooses a value's type by: the class of the column's type, its
// sign, and its scale or fraction digits. Widths are left out, in which the servers differ.
func (c Column) Description() string {
	switch name := c.Type; {
	case name == "DECIMAL" || name == "DATETIME" || name == "TIME":
		return fmt.Sprintf("%s(%d)", name, c.Scale)
	case name == "TIMESTAMP":
		return fmt.Sprintf("DATETIME(%d)", c.Scale)
	case strings.HasPrefix(name, "UNSIGNED"):
		return "UNSIGNED"
	case strings.HasSuffix(name, "INT"):
		return "INTEGER"
	case strings.HasSuffix(name, "CHAR") || strings.HasSuffix(name, "TEXT") || name == "ENUM" || name == "SET":
		return "TEXT"
	case strings.HasSuffix(name, "BINARY") || strings.HasSuffix(name, "BLOB"):
		return "BYTES"
	}
	return c.Type
}
