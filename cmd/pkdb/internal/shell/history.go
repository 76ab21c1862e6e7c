package shell

import (
	"cmp"
	"os"
	"strings"

	"github.com/peterh/liner"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// A history remembers each statement as one line, however many it was typed on.
type history struct {
	editor *liner.State
	// file is appended to, so that several prompts can share it. It may be empty.
	file  string
	typed string
}

func openHistory(editor *liner.State, file string) *history {
	content, _ := os.ReadFile(file) // there is none the first time
	for line := range strings.Lines(string(content)) {
		editor.AppendHistory(strings.TrimSuffix(line, "\n"))
	}
	return &history{editor: editor, file: file}
}

func (h *history) discard() { h.typed = "" }

// add takes a line, which is the last of its statement if complete is set. It
// returns an error at most once.
func (h *history) add(line string, complete bool) error {
	if h.typed += line + "\n"; !complete {
		return nil
	}
	entry, secret := oneLine(h.typed)
	if h.discard(); entry == "" {
		return nil
	}
	h.editor.AppendHistory(entry)
	if secret || h.file == "" {
		return nil
	}
	f, err := os.OpenFile(h.file, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err == nil {
		_, err = f.WriteString(entry + "\n")
		err = cmp.Or(err, f.Close())
	}
	if err != nil {
		h.file = ""
	}
	return err
}

// oneLine returns SQL that means the same on one line, and whether it may hold a password.
func oneLine(text string) (line string, secret bool) {
	copied := 0
	for t := range sqltext.Tokens(text) {
		secret = secret || t.Is("IDENTIFIED") || t.Is("PASSWORD")
		switch {
		case t.Kind == sqltext.String:
			line, copied = line+text[copied:t.Offset]+strings.ReplaceAll(t.Text, "\n", `\n`), t.End()
		case t.Kind == sqltext.Comment && t.Text[0] != '/':
			line, copied = line+text[copied:t.Offset], t.End()
		}
	}
	return strings.TrimSpace(strings.ReplaceAll(line+text[copied:], "\n", " ")), secret
}
