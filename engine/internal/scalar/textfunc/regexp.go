//go:build gms_pure_go

package textfunc

import (
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// Without cgo there is no ICU, and so these have Go's regular expressions.
func init() {
	define(2, 3, regexpLike, "regexp_like")
	define(2, 6, regexpInstr, "regexp_instr")
	define(2, 5, regexpSubstr, "regexp_substr")
	define(3, 6, regexpReplace, "regexp_replace")
}

// patterns reads the second argument, with the flags that another may give.
func (a alphabet) patterns(ctx *sql.Context, function string, args []sql.Expression, flagsAt int) scalar.Reader[*regexp.Regexp] {
	type compiled struct {
		written pair[string, string]
		*regexp.Regexp
	}
	var latest atomic.Pointer[compiled]
	read := both(a.read(ctx, args[1]), optional(ctx, args, flagsAt, scalar.Texts, ""))
	ignoresCase := strings.HasSuffix(a.Collation.Name(), "_ci")
	return func(ctx *sql.Context, row sql.Row) (*regexp.Regexp, bool, error) {
		written, ok, err := read(ctx, row)
		if !ok {
			return nil, false, err
		}
		if c := latest.Load(); c != nil && c.written == written {
			return c.Regexp, true, nil
		}
		re, err := compile(function, written.first, written.second, ignoresCase)
		if err == nil {
			latest.Store(&compiled{written, re})
		}
		return re, err == nil, err
	}
}

func compile(function, pattern, flags string, ignoresCase bool) (*regexp.Regexp, error) {
	modes := ""
	for _, flag := range flags {
		switch flag {
		case 'c', 'i':
			ignoresCase = flag == 'i'
		case 'm':
			modes += "(?m)"
		case 'n':
			modes += "(?s)"
		case 'u': // only \n ends a line in Go anyway
		default:
			return nil, mysql.NewSQLError(1210, "HY000", "Incorrect arguments to %s", function)
		}
	}
	if ignoresCase {
		modes += "(?i)"
	}
	if pattern == "" {
		return nil, mysql.NewSQLError(3685, "HY000", "Illegal argument to a regular expression.")
	}
	if len(pattern) > longestPattern {
		return nil, errPatternSize
	}
	re, err := regexp.Compile(modes + withUnicodeClasses(pattern))
	if err != nil {
		return nil, mysql.NewSQLError(3688, "HY000", "Syntax error in regular expression: %v", err)
	}
	return re, nil
}

// unicodeClasses has what ICU means by the classes that Go keeps to ASCII.
var unicodeClasses = map[string]string{
	`\w`: `\pL\pM\p{Nd}\p{Pc}`, `\d`: `\p{Nd}`, `\s`: `\s\v\pZ`,
	"[:alpha:]": `\pL`, "[:alnum:]": `\pL\p{Nd}`, "[:digit:]": `\p{Nd}`, "[:space:]": `\s\v\pZ`,
	"[:lower:]": `\p{Ll}`, "[:upper:]": `\p{Lu}`, "[:punct:]": `\pP`,
}

var patternToken = regexp.MustCompile(`(?s)\\Q.*?(\\E|$)|\\.|\[:[a-z]+:\]|\[\^?\]?|\]`)

func withUnicodeClasses(pattern string) string {
	inBrackets := false
	return patternToken.ReplaceAllStringFunc(pattern, func(token string) string {
		switch class, opposite := unicodeClasses[token], unicodeClasses[strings.ToLower(token)]; {
		case class != "" && inBrackets:
			return class
		case class != "":
			return "[" + class + "]"
		case opposite != "" && !inBrackets:
			return "[^" + opposite + "]"
		case token[0] != '\\' && !strings.HasPrefix(token, "[:"):
			inBrackets = token[0] == '[' && (!inBrackets || !strings.HasSuffix(token, "]"))
		}
		return token
	})
}

func regexpLike(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := comparingAlphabet(ctx, "regexp_like", args[:2]...)
	if err != nil {
		return scalar.Binding{}, err
	}
	return scalar.Binding{Type: types.Boolean, Eval: scalar.Apply2(a.patterns(ctx, "regexp_like", args, 2), a.read(ctx, args[0]),
		func(ctx *sql.Context, re *regexp.Regexp, text string) (any, error) { return matches(ctx, re, text) })}, nil
}

// matches reads a text that may take long by characters, so that it can be stopped.
func matches(ctx *sql.Context, re *regexp.Regexp, text string) (bool, error) {
	if !takesLong(re, text) {
		return re.MatchString(text), nil
	}
	return re.MatchReader(stoppable{strings.NewReader(text), ctx}), ctx.Err()
}

func takesLong(re *regexp.Regexp, text string) bool {
	const steps, mostRepeats = 1 << 24, 1000
	size := len(re.String())
	if strings.Contains(re.String(), "{") {
		size *= mostRepeats
	}
	return size*len(text) > steps
}

type stoppable struct {
	*strings.Reader
	ctx *sql.Context
}

func (s stoppable) ReadRune() (r rune, size int, _ error) {
	if s.ctx.Err() != nil {
		return 0, 0, io.EOF
	}
	return s.Reader.ReadRune()
}

// A search is for one occurrence of a pattern, in what follows a position.
type search struct {
	*regexp.Regexp
	skipped, text string
	occurrence    int64
}

// searches reads a call whose position is followed by its occurrence.
func (a alphabet) searches(ctx *sql.Context, function string, args []sql.Expression, positionAt, flagsAt int, occurrence int64) scalar.Reader[search] {
	subject := both(a.patterns(ctx, function, args, flagsAt), a.read(ctx, args[0]))
	read := both(subject, both(optional(ctx, args, positionAt, scalar.Ints, 1), optional(ctx, args, positionAt+1, scalar.Ints, occurrence)))
	return func(ctx *sql.Context, row sql.Row) (search, bool, error) {
		given, ok, err := read(ctx, row)
		if !ok {
			return search{}, false, err
		}
		text, position := given.first.second, given.second.first
		if position < 1 || position > a.count(text)+1 {
			return search{}, false, errOutOfBounds
		}
		skipped, text := a.cut(text, position-1)
		// The package can find all matches only in one go, so it first goes as far as one.
		if re := given.first.first; takesLong(re, text) {
			if _, err := matches(ctx, re, text); err != nil {
				return search{}, false, err
			}
		}
		return search{given.first.first, skipped, text, given.second.second}, true, nil
	}
}

// match returns the offsets of the occurrence and of its groups, or nil.
func (s search) match() []int {
	n := int(min(max(s.occurrence, 1), int64(len(s.text)+2)))
	if all := s.FindAllStringSubmatchIndex(s.text, n); len(all) == n {
		return all[n-1]
	}
	return nil
}

func regexpInstr(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := comparingAlphabet(ctx, "regexp_instr", args[:2]...)
	if err != nil {
		return scalar.Binding{}, err
	}
	return integer(scalar.Apply2(a.searches(ctx, "regexp_instr", args, 2, 5, 1), optional(ctx, args, 4, scalar.Ints, 0),
		func(_ *sql.Context, s search, end int64) (any, error) {
			if end != 0 && end != 1 {
				return nil, mysql.NewSQLError(1210, "HY000", "Incorrect arguments to regexp_instr: return_option must be 1 or 0")
			}
			if match := s.match(); match != nil {
				return a.count(s.skipped) + a.count(s.text[:match[end]]) + 1, nil
			}
			return int64(0), nil
		}))
}

func regexpSubstr(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := mixedAlphabet(ctx, "regexp_substr", args[:2]...)
	if err != nil {
		return scalar.Binding{}, err
	}
	return a.result(a.width(ctx, args[0]), scalar.Apply(a.searches(ctx, "regexp_substr", args, 2, 4, 1), func(_ *sql.Context, s search) (any, error) {
		if match := s.match(); match != nil {
			return s.text[match[0]:match[1]], nil
		}
		return nil, nil
	}))
}

func regexpReplace(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := mixedAlphabet(ctx, "regexp_replace", args[:2]...)
	if err != nil {
		return scalar.Binding{}, err
	}
	return a.result(scalar.LongestText, scalar.Apply2(a.searches(ctx, "regexp_replace", args, 3, 5, 0), a.read(ctx, args[2]),
		func(ctx *sql.Context, s search, with string) (_ any, err error) {
			var matches [][]int
			if s.occurrence == 0 {
				if err := budget.Of(ctx).Expect(int64(len(s.text)*(s.NumSubexp()+3))*16, 0); err != nil { // if each character matches
					return nil, err
				}
				matches = s.FindAllStringSubmatchIndex(s.text, -1)
			} else if match := s.match(); match != nil {
				matches = append(matches, match)
			}
			result, copied := []byte(s.skipped), 0
			for _, match := range matches {
				if result, err = s.expand(ctx, append(result, s.text[copied:match[0]]...), with, match); err != nil {
					return nil, err
				}
				copied = match[1]
			}
			return string(result) + s.text[copied:], nil
		}))
}

// expand appends a replacement as ICU reads it: $1 and ${name} are groups, and a backslash
// makes the next character plain. Go would take $1x for a name.
func (s search) expand(ctx *sql.Context, dst []byte, with string, match []int) ([]byte, error) {
	for with != "" {
		part, rest := with[:1], with[1:]
		switch part {
		case `\`:
			part, rest = binaryAlphabet.cut(rest, 1)
		case "$":
			var group int
			if group, rest = s.group(rest); group < 0 {
				return nil, errGroupName
			} else if group > s.NumSubexp() {
				return nil, errOutOfBounds
			}
			part = s.text[max(match[2*group], 0):max(match[2*group+1], 0)]
		}
		if err := scalar.CheckSize(ctx, "regexp_replace", int64(len(dst)+len(part))); err != nil {
			return nil, err
		}
		dst, with = append(dst, part...), rest
	}
	return dst, nil
}

// group reads a name in braces, or as many digits as still number a group. It returns -1
// if there is neither.
func (s search) group(text string) (group int, rest string) {
	if braced, ok := strings.CutPrefix(text, "{"); ok {
		name, rest, _ := strings.Cut(braced, "}")
		return s.SubexpIndex(name), rest
	}
	group, rest = -1, text
	for end := 1; end <= len(text); end++ {
		n, err := strconv.ParseUint(text[:end], 10, 16)
		if err != nil || end > 1 && int(n) > s.NumSubexp() {
			break
		}
		group, rest = int(n), text[end:]
	}
	return group, rest
}
