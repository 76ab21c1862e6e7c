package tree

import (
	"regexp"
	"strings"
)

// The databases that a script finds empty. It starts in the first.
const (
	Here      = "db_a"
	Elsewhere = "db_b"
)

const stepSeparator = ";\n"

// Script returns steps that are run one after another on a new connection, whether or
// not they fail. Any of them can be pruned.
func Script(steps ...Node) *Statement {
	return &Statement{Root: Clause("", stepSeparator, Optionals(steps...)...), IsScript: true}
}

// A Step is one statement of a script.
type Step struct {
	SQL  string
	Args []Constant
}

// Steps returns those of a script.
func (s *Statement) Steps(dialect Dialect) (steps []Step) {
	text, args := s.Render(dialect, 0)
	for sql := range strings.SplitSeq(text, stepSeparator) {
		n := strings.Count(sql, "?")
		steps, args = append(steps, Step{sql, args[:n]}), args[n:]
	}
	return steps
}

var queryStart = regexp.MustCompile(`(?i)^\(*(SELECT|WITH|CALL)\b`)

// IsQuery reports whether a statement is answered with rows, and not with a count.
func IsQuery(sql string) bool { return queryStart.MatchString(sql) }
