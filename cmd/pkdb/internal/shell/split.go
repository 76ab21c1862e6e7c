package shell

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// A statement is what is sent to the server in one piece.
type statement struct {
	text string
	// line is where it starts, counting from 1.
	line int
	// vertical says that it ended with \G.
	vertical bool
}

// A splitter cuts lines of SQL into statements, as the mysql client does. It
// looks at each byte once, however many lines a statement has.
type splitter struct {
	delimiter string
	lines     int
	pending   strings.Builder
	// start is the line of the pending statement's first token, or 0 if it has none.
	start int
	// open began a quotation or comment that the last line did not close.
	open string
}

func newSplitter() *splitter { return &splitter{delimiter: ";"} }

// idle reports whether the next line starts afresh.
func (s *splitter) idle() bool { return s.start == 0 && s.open == "" }

// feed takes a whole line, and returns the statements that end on it.
func (s *splitter) feed(line string) ([]statement, error) {
	s.lines++
	if word, rest := firstWord(line); s.idle() && strings.EqualFold(word, "DELIMITER") {
		delimiter, _ := firstWord(rest)
		if delimiter == "" || strings.ContainsAny(delimiter, "\\'\"`#") {
			return nil, fmt.Errorf("line %d: DELIMITER takes a mark such as // or $$, with no quotes, # or backslash", s.lines)
		}
		s.delimiter = delimiter
		return nil, nil
	}
	var complete []statement
	for line != "" {
		rest, mark := s.scan(line)
		if mark != "" {
			complete = append(complete, s.take(mark == `\G`)...)
		}
		line = rest
	}
	return complete, nil
}

func firstWord(s string) (word, rest string) {
	for word = range strings.FieldsSeq(s) {
		_, rest, _ = strings.Cut(s, word)
		break
	}
	return word, rest
}

// scan adds to the pending statement all of line that comes before the first
// mark that ends one. It returns that mark, and what follows it.
func (s *splitter) scan(line string) (rest, mark string) {
	text, from := s.open+line, len(s.open)
	s.open = ""
	for t := range sqltext.Tokens(text) {
		switch t.Kind {
		case sqltext.Comment:
			if t.Unclosed {
				s.open = "/* "
			}
			if s.start == 0 {
				from = t.End()
			}
			continue
		case sqltext.String, sqltext.Name:
			if t.Unclosed {
				// The space keeps a quote at the start of the next line from pairing with this one.
				s.open = t.Text[:1] + " "
			}
		default:
			if at, mark := s.findMark(text, t); mark != "" {
				if at > t.Offset && s.start == 0 {
					s.start = s.lines
				}
				s.pending.WriteString(text[from:at])
				return text[at+len(mark):], mark
			}
		}
		if s.start == 0 {
			s.start = s.lines
		}
	}
	s.pending.WriteString(text[from:])
	return "", ""
}

// findMark looks for a mark that starts anywhere in t, as $$ does in END$$.
func (s *splitter) findMark(text string, t sqltext.Token) (at int, mark string) {
	for _, mark := range [...]string{s.delimiter, `\G`, `\g`} {
		if i := strings.Index(text[t.Offset:min(len(text), t.End()+len(mark)-1)], mark); i >= 0 {
			return t.Offset + i, mark
		}
	}
	return 0, ""
}

// take removes the pending statement, and returns it unless it is empty.
func (s *splitter) take(vertical bool) []statement {
	taken := statement{strings.TrimSpace(s.pending.String()), s.start, vertical}
	s.pending.Reset()
	s.start, s.open = 0, ""
	if taken.line == 0 {
		return nil
	}
	return []statement{taken}
}

// finish returns the last statement of a script, which needs no delimiter.
func (s *splitter) finish() ([]statement, error) {
	switch {
	case s.open == "":
		return s.take(false), nil
	case s.start == 0:
		return nil, errors.New("the script ends inside a comment")
	}
	return nil, fmt.Errorf("line %d: the statement has a %s that is never closed", s.start, strings.TrimSpace(s.open))
}
