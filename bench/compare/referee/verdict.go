package referee

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/answer"
)

// A Verdict is the outcome of one run of a statement, with the answers behind it.
type Verdict struct {
	Outcome              answer.Outcome
	Rules                answer.Rules
	Pkdb, MariaDB, MySQL answer.Answer
	// Step is the statement of a script that they are about.
	Step string
}

var particulars = regexp.MustCompile("\\b\\d+\\b|'[^']*'|\"[^\"]*\"|`[^`]*`|\\w+\\.\\w+")

// Symptom is the same for verdicts that probably have the same cause: it is the outcome,
// and the start of the error with its names and values taken out.
func (v Verdict) Symptom() string {
	refusal := cmp.Or(v.Pkdb.Refusal, v.MariaDB.Refusal)
	if refusal == nil {
		return v.Outcome.String()
	}
	number, message, _ := strings.Cut(refusal.Error(), ": ")
	words := strings.Fields(particulars.ReplaceAllString(message, "_"))
	return v.Outcome.String() + ": " + number + ": " + strings.Join(words[:min(len(words), 8)], " ")
}
