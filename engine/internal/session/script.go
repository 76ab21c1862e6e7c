package session

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// A spelling is how a client writes its statements. Everything past this file reads
// UTF-8, in which a backslash escapes.
type spelling struct {
	charset sql.CharacterSetID
	// plain is NO_BACKSLASH_ESCAPES.
	plain bool
	lexer sqltext.Lexer
}

func (sp spelling) escaped(text string) string {
	if sp.plain {
		return sp.lexer.WithEscapes(text)
	}
	return text
}

func (sp spelling) read(text string) string { return sp.convert(sp.escaped(text), sp.decode) }

// unread undoes read.
func (sp spelling) unread(text string) string {
	if text = sp.convert(text, func(part string) string { return charset.Encode(sp.charset, part) }); sp.plain {
		return sp.lexer.WithoutEscapes(text)
	}
	return text
}

func (sp spelling) converts() bool {
	return !charset.IsUTF8(sp.charset) && sp.charset != sql.CharacterSet_binary
}

func (sp spelling) decode(raw string) string {
	if !sp.converts() {
		return raw
	}
	if text, ok := charset.Decode(sp.charset, raw); ok {
		return text
	}
	var text strings.Builder
	for i := range len(raw) {
		character, ok := charset.Decode(sp.charset, raw[i:i+1])
		if !ok {
			character = "?"
		}
		text.WriteString(character)
	}
	return text.String()
}

// convert leaves alone a string that names its own character set, as _binary '...' does.
func (sp spelling) convert(text string, convert func(string) string) string {
	if !sp.converts() || !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	var out strings.Builder
	copied, previous := 0, ""
	for t := range sp.lexer.Tokens(text) {
		if name, marked := strings.CutPrefix(previous, "_"); marked && t.Kind == sqltext.String {
			if _, err := sql.ParseCharacterSet(strings.ToLower(name)); err == nil {
				out.WriteString(convert(text[copied:t.Offset]) + t.Text)
				copied = t.End()
			}
		}
		previous = t.Text
	}
	return out.String() + convert(text[copied:])
}

// Decode returns the text of a client's name or parameter.
func (s *Session) Decode(raw string) string { return s.settings.spelling.decode(raw) }

// A Script is a client's text, of one statement or of several.
type Script struct {
	session *Session
	rest    string
	several bool
	// spelling is the one in which rest has been read. A statement may change that of the next.
	spelling spelling
}

// Script begins one, which may have more than one statement if several is set.
func (s *Session) Script(text string, several bool) Script {
	return Script{s, s.settings.spelling.read(text), several, s.settings.spelling}
}

// More reports whether there is a statement after those that Next has returned.
func (sc *Script) More() bool { return sc.rest != "" }

// Next returns the next statement, which must be run before another is asked for.
func (sc *Script) Next(ctx context.Context) (stmt *Statement, err error) {
	s := sc.session
	if now := s.settings.spelling; now != sc.spelling {
		sc.rest, sc.spelling = now.read(sc.spelling.unread(sc.rest)), now
	}
	recognize := func(ctx context.Context) (err error) {
		stmt, sc.rest, err = s.recognize(ctx, sc.rest, sc.several)
		return err
	}
	if len(sc.rest) < budget.Large {
		err = recognize(ctx)
	} else {
		err = s.attend(ctx, "", 0, recognize)
	}
	return stmt, err
}
