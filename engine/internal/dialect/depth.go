package dialect

import (
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// maxDepth limits how deep a statement's syntax tree can be. The planner walks
// that tree by recursion, and Go ends the process when a stack overflows. The
// parser limits parentheses, but not a chain such as NOT NOT NOT or 1+1+1.
const maxDepth = 5000

var errTooDeep = mysql.NewSQLError(1436, mysql.SSUnknownSQLState,
	"The statement is nested more than %d deep, counting each operator of a chain; use IN for a long list of ORs", maxDepth)

// A level gathers an upper bound on the depth of what stands between a pair of
// parentheses, or between CASE and END.
type level struct {
	// chained counts what deepens the whole list: UNIONs, joins and blocks.
	chained int
	// deepestItem is the depth of the deepest item of the list before this one.
	deepestItem int
	// The present item has logical operators between its terms. The present term
	// has other operators, and the earlier ones had at most longestTerm.
	logical, operators, longestTerm int
	// deepestChild is the depth of the item's deepest parenthesis.
	deepestChild int

	inFrom, isCase bool
}

func (l *level) itemDepth() int { return l.logical + max(l.operators, l.longestTerm) + l.deepestChild }

func (l *level) depth() int { return 1 + l.chained + max(l.deepestItem, l.itemDepth()) }

func (l *level) nextItem() {
	*l = level{chained: l.chained, deepestItem: max(l.deepestItem, l.itemDepth()), inFrom: l.inFrom, isCase: l.isCase}
}

// tooDeep reports whether the first statement may exceed maxDepth. It
// reads tokens, so that it also spares the parser such a statement.
func (s source) tooDeep() bool {
	if len(s.text) <= maxDepth {
		return false
	}
	levels, routine := []level{{}}, false
	closeLevel := func() {
		depth := levels[len(levels)-1].depth()
		levels = levels[:len(levels)-1]
		outer := &levels[len(levels)-1]
		outer.deepestChild = max(outer.deepestChild, depth)
	}
	for t := range s.lexer().Tokens(s.text) {
		l := &levels[len(levels)-1]
		switch role := roleOf(t); {
		case role == roleNone:
			continue
		case role == roleOpen:
			levels = append(levels, level{isCase: t.Kind == sqltext.Word})
		case role == roleClose:
			if len(levels) > 1 && (t.Kind == sqltext.Symbol || l.isCase) {
				closeLevel()
			}
		case role == roleEnd && !routine:
			return exceeds(levels)
		default:
			routine = routine || role == roleRoutine
			l.count(role, routine)
		}
		if len(levels)+levels[len(levels)-1].depth() > maxDepth {
			return true
		}
	}
	return exceeds(levels)
}

func exceeds(levels []level) bool {
	total := 0
	for _, l := range levels {
		total += l.depth()
	}
	return total > maxDepth
}

func (l *level) count(r role, routine bool) {
	switch r {
	case roleOperator:
		l.operators++
	case roleLogical:
		l.logical, l.longestTerm, l.operators = l.logical+1, max(l.longestTerm, l.operators), 0
	case roleChain:
		l.chained++
	case roleBlock:
		if routine {
			l.chained++
		}
	case roleComma:
		if l.inFrom {
			l.chained++
		}
		l.nextItem()
	case roleBranch:
		l.nextItem()
	case roleFrom, roleClause, roleEnd:
		l.inFrom = r == roleFrom
		l.nextItem()
	}
}

// A role is what a token does to the depth.
type role uint8

const (
	roleNone role = iota
	roleOperator
	roleLogical
	roleOpen
	roleClose
	roleComma
	roleBranch
	roleFrom
	roleClause
	roleChain
	roleBlock
	// roleRoutine marks a statement whose body has semicolons of its own.
	roleRoutine
	roleEnd
)

var keywordRoles = func() map[string]role {
	roles := map[string]role{}
	for r, words := range map[role]string{
		roleOperator: "NOT IS LIKE REGEXP RLIKE IN BETWEEN DIV MOD COLLATE BINARY INTERVAL MEMBER SOUNDS EXPLAIN DESCRIBE",
		roleLogical:  "AND OR XOR",
		roleOpen:     "CASE",
		roleClose:    "END",
		roleBranch:   "WHEN THEN ELSE",
		roleFrom:     "FROM USING",
		roleClause:   "SELECT WHERE GROUP HAVING ORDER LIMIT SET",
		roleChain:    "UNION INTERSECT EXCEPT JOIN STRAIGHT_JOIN WITH",
		roleBlock:    "BEGIN IF LOOP WHILE REPEAT HANDLER",
		roleRoutine:  "PROCEDURE TRIGGER EVENT FUNCTION",
	} {
		for word := range strings.FieldsSeq(words) {
			roles[word] = r
		}
	}
	roles["UPDATE"] = roleFrom
	return roles
}()

func roleOf(t sqltext.Token) role {
	switch t.Kind {
	case sqltext.Word:
		if t.Text[0] == '_' { // a character set, which is a prefix operator
			return roleOperator
		}
		return keywordRoles[strings.ToUpper(t.Text)]
	case sqltext.Symbol:
		switch t.Text[0] {
		case '(':
			return roleOpen
		case ')':
			return roleClose
		case ',':
			return roleComma
		case ';':
			return roleEnd
		case '.', '?':
		default:
			return roleOperator
		}
	}
	return roleNone
}
