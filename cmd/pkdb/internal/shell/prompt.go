package shell

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/peterh/liner"
)

const promptHelp = `End a statement with ; for a table, or with \G for a line per value.
Ctrl-C stops a statement, Ctrl-R searches the history, and Ctrl-D or quit leaves.
`

// Prompt reads statements from the terminal until the user leaves. It reports
// failures to the Status writer, and goes on. db is the pool of the shell's
// connection, through which Ctrl-C stops a statement.
func (s *Shell) Prompt(ctx context.Context, db *sql.DB, historyFile string) (err error) {
	// An interrupt cancels the caller's context, and here it must end only a statement.
	ctx, stop := signal.NotifyContext(context.WithoutCancel(ctx), syscall.SIGTERM)
	defer stop()
	var connection uint64
	if err := s.conn.QueryRowContext(ctx, "SELECT CONNECTION_ID()").Scan(&connection); err != nil {
		return err
	}
	defer onInterrupt(func() {
		_, _ = db.ExecContext(ctx, fmt.Sprintf("KILL QUERY %d", connection)) // the statement may have ended
	})()

	editor := liner.NewLiner()
	defer func() { err = cmp.Or(err, editor.Close()) }()
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	past := openHistory(editor, historyFile)
	s.say(promptHelp)
	for split := newSplitter(); ; {
		line, err := readLine(ctx, editor, split.idle())
		command := strings.ToLower(strings.Trim(line, "; \t"))
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			split.take(false)
			past.discard()
			continue
		case errors.Is(err, io.EOF):
			s.say("")
			return nil
		case err != nil:
			return err
		case split.idle() && (command == "quit" || command == "exit" || command == `\q`):
			return nil
		case split.idle() && (command == "help" || command == `\h` || command == "?"):
			s.say(promptHelp)
			continue
		}
		statements, err := split.feed(line + "\n")
		if historyErr := past.add(line, split.idle()); historyErr != nil {
			s.say("The history is not being saved: " + historyErr.Error())
		}
		for i := 0; i < len(statements) && err == nil; i++ {
			err = s.execute(ctx, statements[i])
		}
		if err != nil {
			s.say(err.Error() + "\n")
			if s.conn.PingContext(ctx) != nil {
				return errors.New("the connection is lost")
			}
		}
	}
}

func (s *Shell) say(text string) {
	_, _ = fmt.Fprintln(s.opts.Status, text) // there is nowhere else to report it
}

// onInterrupt calls f for each interrupt, until stop is called.
func onInterrupt(f func()) (stop func()) {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	go func() {
		for range interrupts {
			f()
		}
	}()
	return func() {
		signal.Stop(interrupts)
		close(interrupts)
	}
}

func readLine(ctx context.Context, editor *liner.State, first bool) (string, error) {
	prompt := "   -> "
	if first {
		prompt = "pkdb> "
	}
	var line string
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = editor.Prompt(prompt)
		done <- err
	}()
	select {
	case err := <-done:
		return line, err
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}
