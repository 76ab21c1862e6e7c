// Package terminal keeps data from being taken for commands to a terminal.
package terminal

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// Is reports whether f is a terminal.
func Is(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Line returns s with escapes in place of whatever could move the cursor, start
// a control sequence or reorder the text around it.
func Line(s string) string { return escape(s, "") }

// Text is Line for text whose line feeds and tabs are meant.
func Text(s string) string { return escape(s, "\n\t") }

func escape(s, allowed string) string {
	var out strings.Builder
	copied := 0
	for at := 0; at < len(s); {
		r, size := utf8.DecodeRuneInString(s[at:])
		var spelled string
		switch {
		case r == utf8.RuneError && size == 1:
			spelled = fmt.Sprintf(`\x%02x`, s[at])
		case (unicode.IsControl(r) || isOverride(r)) && !strings.ContainsRune(allowed, r):
			spelled = strings.Trim(strconv.QuoteRuneToASCII(r), "'")
		}
		if spelled != "" {
			out.WriteString(s[copied:at] + spelled)
			copied = at + size
		}
		at += size
	}
	if copied == 0 {
		return s
	}
	return out.String() + s[copied:]
}

// isOverride reports whether r sets the direction of all the text that follows.
func isOverride(r rune) bool { return r >= 0x202a && r <= 0x202e || r >= 0x2066 && r <= 0x2069 }

// Guard returns f, behind a writer that applies Text if f is a terminal.
func Guard(f *os.File) io.Writer {
	if !Is(f) {
		return f
	}
	return &guard{to: f}
}

type guard struct {
	to io.Writer
	// partial is the start of a character that the last write cut short.
	partial string
}

func (g *guard) Write(p []byte) (int, error) {
	s := g.partial + string(p)
	end := len(s)
	for i := max(0, len(s)-utf8.UTFMax+1); i < end; i++ {
		if !utf8.FullRuneInString(s[i:]) {
			end = i
		}
	}
	g.partial = s[end:]
	_, err := io.WriteString(g.to, Text(s[:end]))
	return len(p), err
}
