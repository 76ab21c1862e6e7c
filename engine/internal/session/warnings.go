package session

import (
	"math"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// warnings takes the place of those of go-mysql-server's session, which cannot be
// set aside while a routine runs.
type warnings struct {
	list []*sql.Warning
	// count is what the client is told, which is 0 after SHOW WARNINGS.
	count  uint16
	locked bool
	// withoutNotes is set while sql_notes is off.
	withoutNotes bool
}

func (w *warnings) Warn(warning *sql.Warning) {
	if w.withoutNotes && warning.Level == "Note" || len(w.list) == math.MaxUint16 {
		return
	}
	const longest = 512
	if len(warning.Message) > longest {
		warning.Message = strings.Clone(strings.ToValidUTF8(warning.Message[:longest], ""))
	}
	w.list = append(w.list, warning)
	w.count = uint16(len(w.list))
}

// Warnings returns the oldest first, as SHOW WARNINGS must, and not as go-mysql-server's would.
func (w *warnings) Warnings() []*sql.Warning { return slices.Clone(w.list) }

func (w *warnings) ClearWarnings() {
	if !w.locked {
		w.list, w.count = nil, 0
	}
}

func (w *warnings) WarningCount() uint16 { return w.count }
func (w *warnings) ClearWarningCount()   { w.count = 0 }
func (w *warnings) LockWarnings()        { w.locked = true }
func (w *warnings) UnlockWarnings()      { w.locked = false }

// Warned implements write.Warnings.
func (w *warnings) Warned() []*sql.Warning { return w.list }
