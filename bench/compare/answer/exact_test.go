package answer

import (
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/bench/compare/schema"
)

func TestAnExactComparisonTellsValuesTypesAndErrorsApart(t *testing.T) {
	value := func(text, typ string, scale int64) Answer {
		return Answer{Rows: Rows{[]Column{{Type: typ, Scale: scale}}, [][]schema.Value{{{Text: text, Valid: true}}}}}
	}
	refusal := func(number uint16) Answer { return Answer{Refusal: &mysql.MySQLError{Number: number}} }
	for i, c := range []struct {
		want, got Answer
		rules     Exactness
		outcome   Outcome
	}{
		{value("1", "INT", 0), value("1", "BIGINT", 0), Exactness{}, Same},
		{value("1", "INT", 0), value("1", "UNSIGNED INT", 0), Exactness{}, WrongType},
		{value("1", "DECIMAL", 0), value("1", "DECIMAL", 2), Exactness{}, WrongType},
		{value("1", "DECIMAL", 0), value("1", "DOUBLE", 0), Exactness{Undescribed: true}, Same},
		{value("1.50", "DECIMAL", 2), value("1.5", "DECIMAL", 2), Exactness{}, WrongValue},
		{value(`{"b":1,"a":2}`, "TEXT", 0), value(`{"a": 2, "b": 1}`, "TEXT", 0), Exactness{JSON: true}, Same},
		{value("[1.0]", "TEXT", 0), value("[1]", "TEXT", 0), Exactness{JSON: true}, WrongValue},
		{refusal(1264), refusal(1264), Exactness{}, BothRefuse},
		{refusal(1264), refusal(1105), Exactness{}, WrongError},
	} {
		if outcome := CompareExactly(c.want, c.got, c.rules); outcome != c.outcome {
			t.Errorf("case %d: %s, want %s", i, outcome, c.outcome)
		}
	}
}
