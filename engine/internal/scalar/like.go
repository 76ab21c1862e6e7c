package scalar

import (
	"cmp"
	"strings"

	"github.com/pkdb/pkdb/internal/collation"

	"fmt"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Like is text LIKE pattern ESCAPE escape.
type Like struct {
	Text, Pattern, Escape sql.Expression
	// Order is the one by which characters match.
	Order Order

	// last is the pattern of the row before.
	last pattern
}

// NewLike returns a Like. A nil escape is the backslash, unless sql_mode says that there is none.
func NewLike(ctx *sql.Context, text, pattern, escape sql.Expression) (*Like, error) {
	if escape == nil {
		escape = expression.NewLiteral(`\`, types.LongText)
		if sql.LoadSqlMode(ctx).ModeEnabled("NO_BACKSLASH_ESCAPES") {
			escape = expression.NewLiteral("", types.LongText)
		}
	}
	collation, err := MixToCompare(ctx, "like", text, pattern)
	if err != nil {
		return nil, err
	}
	// A string stays as it is, so that its index can be found.
	asString := func(e sql.Expression) sql.Expression {
		if typ := e.Type(ctx); types.IsText(typ) && (collation != sql.Collation_binary || charset.IsUTF8(charsetOf(typ))) {
			return e
		}
		return Convert(ctx, e, types.CreateLongText(collation))
	}
	return &Like{Text: asString(text), Pattern: asString(pattern), Escape: asString(escape), Order: textOrder(collation)}, nil
}

// Resolved implements sql.Expression.
func (l *Like) Resolved() bool { return true }

func (l *Like) String() string {
	if escape, ok := l.Escape.(*expression.Literal); ok && escape.Value() == `\` {
		return fmt.Sprint(l.Text, " LIKE ", l.Pattern)
	}
	return fmt.Sprint(l.Text, " LIKE ", l.Pattern, " ESCAPE ", l.Escape)
}

// Type implements sql.Expression.
func (l *Like) Type(*sql.Context) sql.Type { return types.Boolean }

// IsNullable implements sql.Expression.
func (l *Like) IsNullable(ctx *sql.Context) bool {
	return l.Text.IsNullable(ctx) || l.Pattern.IsNullable(ctx)
}

// Children implements sql.Expression.
func (l *Like) Children() []sql.Expression { return []sql.Expression{l.Text, l.Pattern, l.Escape} }

// WithChildren implements sql.Expression.
func (l *Like) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return &Like{Text: children[0], Pattern: children[1], Escape: children[2], Order: l.Order}, nil
}

// Eval implements sql.Expression.
func (l *Like) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	text, ok, err := evalText(ctx, l.Text, row)
	if !ok {
		return nil, err
	}
	p, err := l.compile(ctx, row)
	if p == nil {
		return nil, err
	}
	return p.matches(ctx, text), ctx.Err()
}

// Matcher returns a test of any string against the pattern of a row, or nil if that is NULL.
func (l *Like) Matcher(ctx *sql.Context, row sql.Row) (func(string) bool, error) {
	p, err := l.compile(ctx, row)
	if p == nil {
		return nil, err
	}
	return func(text string) bool { return p.matches(ctx, text) }, nil
}

// MayHavePrefix reports whether Span can be of use.
func (l *Like) MayHavePrefix(ctx *sql.Context) bool {
	if _, written := l.Pattern.(*expression.Literal); !written {
		return l.Order.class == classText
	}
	least, _ := l.Span(ctx, nil)
	return least != ""
}

// Span returns a string that sorts before or with all that can match, and one that sorts after
// them. The second is empty if there is none, and both are if the pattern starts with a wildcard.
func (l *Like) Span(ctx *sql.Context, row sql.Row) (least, beyond string) {
	p, _ := l.compile(ctx, row)
	if p == nil || l.Order.class != classText {
		return "", ""
	}
	rules := collation.Of(l.Order.collation)
	prefix := strings.TrimRightFunc(p.prefix, func(r rune) bool { return !rules.IsSimple(r) })
	if prefix == "" || rules.Contracts() {
		return "", ""
	}
	last, size := utf8.DecodeLastRuneInString(prefix)
	stem := prefix[:len(prefix)-size]
	if next, ok := l.Order.neighbour(last, +1); ok {
		beyond = stem + string(next)
	}
	if !rules.Pads() {
		return prefix, beyond
	}
	// With padding, 'ab\t' comes before 'ab'. So start just before both, at 'aa\uffff'.
	if previous, ok := l.Order.neighbour(last, -1); ok {
		return stem + string(previous) + "\uffff", beyond
	}
	return "", ""
}

// neighbour returns a character that sorts close to another, after it or before. The
// closest is usually among the nearest few in Unicode.
func (o Order) neighbour(of rune, direction int32) (best rune, found bool) {
	const nearby = 128
	weigh, rules := o.collation.Sorter(), collation.Of(o.collation)
	beyond := func(a, b rune) bool { return int32(cmp.Compare(weigh(a), weigh(b))) == direction }
	for r := max(of-nearby, 0); r < of+nearby; r++ {
		if utf8.ValidRune(r) && beyond(r, of) && (!found || beyond(best, r)) && rules.IsSimple(r) {
			best, found = r, true
		}
	}
	return best, found
}

func evalText(ctx *sql.Context, e sql.Expression, row sql.Row) (_ string, ok bool, _ error) {
	v, err := e.Eval(ctx, row)
	if text, isText := v.(string); isText || v == nil || err != nil {
		return text, isText && err == nil, err
	}
	raw, err := asBytes(ctx, v)
	return string(raw), err == nil, err
}

// A pattern has the weight of each character, or a wildcard.
type pattern struct {
	source, escape string
	// rules is nil if bytes are matched.
	rules *collation.Collation
	parts []int64
	// prefix is what comes before the first wildcard.
	prefix string
}

const (
	anyOne  = -1 << 40
	anyMany = -1 << 41
)

// maxPrefix is as much of a pattern as is worth seeking in an index.
const maxPrefix = 1024

// compile returns nil for a NULL pattern.
func (l *Like) compile(ctx *sql.Context, row sql.Row) (*pattern, error) {
	source, ok, err := evalText(ctx, l.Pattern, row)
	if !ok {
		return nil, err
	}
	escape, ok, err := evalText(ctx, l.Escape, row)
	switch {
	case err != nil:
		return nil, err
	case !ok:
		escape = `\`
	case utf8.RuneCountInString(escape) > 1:
		return nil, sql.ErrInvalidArgument.New("ESCAPE")
	}
	p := &l.last
	if p.source == source && p.escape == escape {
		return p, nil
	}
	if l.Order.class == classText && !utf8.ValidString(source) {
		ctx.Warn(mysql.ERInvalidCharacterString, "Invalid character string: %q", source)
		return nil, nil
	}
	if err := budget.Afford(ctx, 16*int64(len(source))); err != nil {
		return nil, err
	}
	if *p = (pattern{source: source, escape: escape}); l.Order.class == classText {
		p.rules = collation.Of(l.Order.collation)
	}
	for fixed := true; source != ""; {
		part, size := p.next(source)
		switch character := source[:size]; {
		case character == escape && size < len(source):
			source = source[size:]
			part, size = p.next(source)
		case character == "%":
			part, fixed = anyMany, false
		case character == "_":
			part, fixed = anyOne, false
		}
		if fixed = fixed && len(p.prefix) < maxPrefix; fixed {
			p.prefix += source[:size]
		}
		p.parts, source = append(p.parts, part), source[size:]
	}
	return p, nil
}

// next returns the weight and the size of the first character of a string.
func (p *pattern) next(text string) (weight int64, size int) {
	if p.rules == nil {
		return int64(text[0]), 1
	}
	w, size := p.rules.First(text)
	return int64(w), size
}

// matches needs no recursion: after a mismatch, it is enough to let the latest % take
// one more character.
func (p *pattern) matches(ctx *sql.Context, text string) bool {
	at, resumeAt, resumeText := 0, -1, ""
	for text != "" {
		weight, size := p.next(text)
		switch {
		case at < len(p.parts) && p.parts[at] == anyMany:
			at++
			if at == len(p.parts) {
				return true
			}
			text = p.skipTo(p.parts[at], text)
			resumeAt, resumeText = at, text
		case at < len(p.parts) && (p.parts[at] == anyOne || p.parts[at] == weight):
			at, text = at+1, text[size:]
		case resumeAt < 0, at-resumeAt > 64 && ctx.Err() != nil:
			return false
		default:
			_, size = p.next(resumeText)
			resumeText = p.skipTo(p.parts[resumeAt], resumeText[size:])
			at, text = resumeAt, resumeText
		}
	}
	for at < len(p.parts) && p.parts[at] == anyMany {
		at++
	}
	return at == len(p.parts)
}

// skipTo passes quickly over characters that cannot match a part.
func (p *pattern) skipTo(part int64, text string) string {
	if p.rules == nil || part == anyOne || part == anyMany {
		return text
	}
	return p.rules.SkipASCII(text, int32(part))
}
