package answer

import (
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/bench/compare/schema"
)

func value(text, typ string, scale int64) Answer {
	return Answer{Rows: Rows{[]Column{{Type: typ, Scale: scale}}, [][]schema.Value{{{Text: text, Valid: true}}}}}
}

func refusal(number uint16) Answer { return Answer{Refusal: &mysql.MySQLError{Number: number}} }

func TestAnExactComparisonTellsValuesTypesAndErrorsApart(t *testing.T) {
	for i, c := range []struct {
		want, got Answer
		outcome   Outcome
	}{
		{value("1", "INT", 0), value("1", "BIGINT", 0), Same},
		{value("1", "INT", 0), value("1", "UNSIGNED INT", 0), WrongType},
		{value("1", "DECIMAL", 0), value("1", "DECIMAL", 2), WrongType},
		{value("1.50", "DECIMAL", 2), value("1.5", "DECIMAL", 2), WrongValue},
		{refusal(1264), refusal(1264), BothRefuse},
		{refusal(1264), refusal(1105), WrongError},
	} {
		if outcome := CompareExactly(c.want, c.got); outcome != c.outcome {
			t.Errorf("case %d: %s, want %s", i, outcome, c.outcome)
		}
	}
}

func TestAnAnswerThatNeitherPeerGivesIsNotExcused(t *testing.T) {
	one, two := value("1", "INT", 0), value("2", "DOUBLE", 0)
	for i, c := range []struct {
		second, got Answer
		excused     bool
	}{
		{two, two, true},
		{two, value("1", "DOUBLE", 0), true},
		{refusal(1264), refusal(1264), true},
		{two, value("3", "INT", 0), false},
		{two, value("1", "TEXT", 0), false},
		{refusal(1264), value("1", "TEXT", 0), false},
		{refusal(1264), refusal(1105), false},
	} {
		if IsEithers(one, c.second, c.got) != c.excused {
			t.Errorf("case %d: excused is not %v", i, c.excused)
		}
	}
}
