// Package answer holds what a server says to a statement, and tells how two answers differ.
package answer

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/schema"
)

// Rows is a result set.
type Rows struct {
	Columns []Column
	Values  [][]schema.Value
}

// A Column is a column's description, with its type as the driver names it.
type Column struct {
	Name, Type string
	// Scale is the digits after the point, of a decimal or a time.
	Scale int64
}

// Column returns one of the columns.
func (r Rows) Column(i int) Rows {
	one := Rows{Columns: r.Columns[i : i+1]}
	for _, row := range r.Values {
		one.Values = append(one.Values, row[i:i+1])
	}
	return one
}

// Rules say what is left open in a right answer.
type Rules struct {
	// Ordered is set if the order of the rows is not.
	Ordered bool
	// Caseless is set if case and accents are.
	Caseless bool
}

// Match returns Same, Respelled or WrongRows, taking r to be right.
func (r Rows) Match(got Rows, rules Rules) Outcome {
	if len(r.Values) != len(got.Values) || len(r.Columns) != len(got.Columns) {
		return WrongRows
	}
	missing, extra := r.Difference(got, rules)
	if len(missing) == 0 {
		return Same
	}
	for _, row := range missing {
		i := slices.IndexFunc(extra, func(other []schema.Value) bool { return r.respells(row, other, rules) })
		if i < 0 || rules.Ordered && i > 0 {
			return WrongRows
		}
		extra[i] = extra[0]
		extra = extra[1:]
	}
	return Respelled
}

// Difference returns the rows that only r has, and those that only got has.
// Under an order, a row must also be in the same place.
func (r Rows) Difference(got Rows, rules Rules) (missing, extra [][]schema.Value) {
	surplus := map[string]int{}
	for i, row := range r.Values {
		surplus[rules.identity(i, row)]++
	}
	for i, row := range got.Values {
		if id := rules.identity(i, row); surplus[id] > 0 {
			surplus[id]--
		} else {
			extra = append(extra, row)
		}
	}
	for i, row := range r.Values {
		if id := rules.identity(i, row); surplus[id] > 0 {
			surplus[id]--
			missing = append(missing, row)
		}
	}
	return missing, extra
}

func (r Rules) identity(position int, row []schema.Value) string {
	var id []byte
	if r.Ordered {
		id = strconv.AppendInt(id, int64(position), 10)
	}
	for _, v := range row {
		if id = append(id, ','); v.Valid {
			id = strconv.AppendQuote(id, r.fold(v.Text))
		}
	}
	return string(id)
}

func (r Rules) fold(text string) string {
	if r.Caseless {
		return schema.Fold(text)
	}
	return text
}

// respells reports whether two rows hold the same values, by the types of r's columns.
func (r Rows) respells(row, other []schema.Value, rules Rules) bool {
	for i, column := range r.Columns {
		a, b := row[i].Text, other[i].Text
		same := rules.fold(a) == rules.fold(b)
		switch column.Type {
		case "DATE", "DATETIME", "TIMESTAMP", "TIME":
			same = trimTime(a) == trimTime(b)
		case "DECIMAL", "DOUBLE", "FLOAT":
			same = same || sameNumber(a, b)
		default:
			same = same || strings.HasSuffix(column.Type, "INT") && sameNumber(a, b)
		}
		if !same || row[i].Valid != other[i].Valid {
			return false
		}
	}
	return true
}

func trimTime(text string) string { return strings.TrimSuffix(trimFraction(text), " 00:00:00") }

func trimFraction(text string) string {
	if !strings.Contains(text, ".") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// quotientDigits is the fewest fraction digits to which MySQL rounds a quotient or an average.
const quotientDigits = 4

// sameNumber allows got the error of a double, and the digits that were rounded off a quotient.
func sameNumber(want, got string) bool {
	if !strings.ContainsAny(want+got, ".e") {
		return want == got
	}
	a, errA := strconv.ParseFloat(want, 64)
	b, errB := strconv.ParseFloat(got, 64)
	tolerance := 1e-12 * max(1, math.Abs(a))
	if _, fraction, _ := strings.Cut(want, "."); len(fraction) >= quotientDigits {
		tolerance += 0.5 * math.Pow10(-len(fraction))
	}
	return errA == nil && errB == nil && math.Abs(a-b) <= tolerance
}
