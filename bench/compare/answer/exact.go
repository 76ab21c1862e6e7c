package answer

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/go-sql-driver/mysql"
)

// Exactness says what is left open in an answer that is otherwise compared to the last digit.
type Exactness struct {
	// Undescribed is set if the column's description is.
	Undescribed bool
	// JSON is set if the order of keys, and spaces, are.
	JSON bool
	// Unreadable is set if the error is, for text that is no number: it may be 1265 or 1366.
	Unreadable bool
}

// CompareExactly returns the worst of the ways in which two answers of one column differ.
// The description of nothing but NULL does not count.
func CompareExactly(want, got Answer, rules Exactness) Outcome {
	switch {
	case want.Refusal != nil && got.Refusal != nil && rules.number(want.Refusal) != rules.number(got.Refusal):
		return WrongError
	case want.Refusal != nil && got.Refusal != nil:
		return BothRefuse
	case want.Refusal != nil:
		return Accepted
	case got.Refusal != nil:
		return Refused
	case !slices.EqualFunc(want.Rows.Cells(), got.Rows.Cells(), rules.same):
		return WrongValue
	case rules.Undescribed || slices.Equal(slices.Compact(want.Rows.Cells()), []string{"NULL"}):
		return Same
	case want.Rows.Columns[0].Description() != got.Rows.Columns[0].Description():
		return WrongType
	}
	return Same
}

func (e Exactness) number(err error) uint16 {
	const truncated, incorrect = 1265, 1366
	refusal := new(mysql.MySQLError)
	if errors.As(err, &refusal) && e.Unreadable && refusal.Number == incorrect {
		return truncated
	}
	return refusal.Number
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

func (e Exactness) same(a, b string) bool {
	if a == b || !e.JSON {
		return a == b
	}
	x, okX := parseJSON(a)
	y, okY := parseJSON(b)
	return okX && okY && reflect.DeepEqual(x, y)
}

func parseJSON(cell string) (document any, ok bool) {
	decoder := json.NewDecoder(strings.NewReader(strings.Trim(cell, "'")))
	decoder.UseNumber()
	err := decoder.Decode(&document)
	return document, err == nil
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
