package answer

import (
	"errors"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/bench/compare/schema"
)

// rows reads "1,a 2,NULL" as two rows, whose columns are all of one type.
func rows(typ, text string) (r Rows) {
	for line := range strings.FieldsSeq(text) {
		var row []schema.Value
		r.Columns = nil
		for cell := range strings.SplitSeq(line, ",") {
			row = append(row, schema.Value{Text: strings.NewReplacer("NULL", "", "T", " ").Replace(cell), Valid: cell != "NULL"})
			r.Columns = append(r.Columns, Column{Type: typ})
		}
		r.Values = append(r.Values, row)
	}
	return r
}

func TestRowsMatchByTheirRules(t *testing.T) {
	for _, c := range []struct {
		typ, want, got string
		rules          Rules
		outcome        Outcome
	}{
		{"INT", "1 2", "2 1", Rules{}, Same},
		{"INT", "1 2", "2 1", Rules{Ordered: true}, WrongRows},
		{"INT", "1 1 2", "1 2 2", Rules{}, WrongRows},
		{"INT", "1", "1 1", Rules{}, WrongRows},
		{"INT", "1,2 3,4", "1,4 3,2", Rules{}, WrongRows},
		{"BIGINT", "1700000000000000003", "1700000000000000004", Rules{}, WrongRows},
		{"VARCHAR", "a,NULL", "a,", Rules{}, WrongRows},
		{"VARCHAR", "José", "JOSE", Rules{}, WrongRows},
		{"VARCHAR", "José", "JOSE", Rules{Caseless: true}, Same},
		{"VARCHAR", "1.50", "1.5", Rules{}, WrongRows},
		{"DECIMAL", "1.50 2.00", "2 1.5", Rules{}, Respelled},
		{"DECIMAL", "1.50 2.00", "2 1.5", Rules{Ordered: true}, WrongRows},
		{"DECIMAL", "270.27", "270.26999999999998", Rules{}, Respelled},
		{"DECIMAL", "0.6667", "0.6666666666666666", Rules{}, Respelled},
		{"DECIMAL", "0.6667", "0.6666", Rules{}, WrongRows},
		{"DECIMAL", "1.5", "1.54", Rules{}, WrongRows},
		{"DATE", "2024-01-10", "2024-01-10T00:00:00.000000", Rules{}, Respelled},
		{"TIME", "09:30:00.005000", "09:30:00.500000", Rules{}, WrongRows},
	} {
		if outcome := rows(c.typ, c.want).Match(rows(c.typ, c.got), c.rules); outcome != c.outcome {
			t.Errorf("%s %q against %q under %+v: %s, want %s", c.typ, c.got, c.want, c.rules, outcome, c.outcome)
		}
	}
}

func TestTheWorstDifferenceNamesTheOutcome(t *testing.T) {
	refusal := errors.New("refused")
	one, two := []Stored{{"t", rows("INT", "1")}}, []Stored{{"t", rows("INT", "2")}}
	for outcome, answers := range map[Outcome][2]Answer{
		Same:        {{Affected: 1, Stored: one}, {Affected: 1, Stored: one}},
		BothRefuse:  {{Refusal: refusal, Stored: one}, {Refusal: refusal, Stored: one}},
		Refused:     {{Stored: two}, {Refusal: refusal, Stored: one}},
		Accepted:    {{Refusal: refusal, Stored: one}, {Stored: two}},
		WrongCount:  {{InsertID: 1}, {InsertID: 2}},
		WrongRows:   {{After: rows("INT", "1")}, {After: rows("INT", "2")}},
		WrongStored: {{Affected: 1, Stored: one}, {Affected: 2, Stored: two}},
	} {
		if got := Compare(answers[0], answers[1], Rules{}); got != outcome {
			t.Errorf("%s, want %s", got, outcome)
		}
	}
}
