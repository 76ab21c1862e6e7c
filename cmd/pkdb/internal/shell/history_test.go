package shell

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/peterh/liner"
)

func TestHistoryKeepsWholeStatementsAndNoPasswords(t *testing.T) {
	file := filepath.Join(t.TempDir(), "history")
	h := openHistory(new(liner.State), file)
	for _, line := range []string{"SELECT 'a", "b' -- why", "FROM t;", "CREATE USER u", "IDENTIFIED BY 'secret';"} {
		if err := h.add(line, line[len(line)-1] == ';'); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(file); string(got) != "SELECT 'a\\nb'  FROM t;\n" {
		t.Errorf("got %q, %v", got, err)
	}
}
