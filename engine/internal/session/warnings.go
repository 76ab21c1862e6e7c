package session

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// warnings takes the place of those of go-mysql-server's session, which cannot be
// set aside while a routine runs.
type warnings struct {
	list []*sql.Warning
	// count is what the client is told, which is 0 after SHOW WARNINGS.
	count  uint16
	locked bool
}

func (w *warnings) Warn(warning *sql.Warning) {
	w.list = append(w.list, warning)
	w.count = uint16(min(len(w.list), math.MaxUint16))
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
