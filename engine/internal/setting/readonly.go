package setting

import (
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
)

// A Restriction is the state of read_only and super_read_only.
type Restriction int32

// The restrictions on writes.
const (
	None Restriction = iota
	AllButSuper
	All
)

var (
	restriction atomic.Int32
	settling    sync.Mutex
)

// Restricted returns the present one.
func Restricted() Restriction { return Restriction(restriction.Load()) }

// Settle follows a SET, and reports whether that has made the restriction tighter. As in MySQL,
// super_read_only turns read_only on with it, and read_only turns super_read_only off.
func Settle(ctx *sql.Context) (tighter bool, _ error) {
	settling.Lock()
	defer settling.Unlock()
	isOn := func(name string) bool {
		_, value, _ := sql.SystemVariables.GetGlobal(name)
		return value == int8(1)
	}
	before, now := Restricted(), None
	switch readOnly, super := isOn("read_only"), isOn("super_read_only"); {
	case super && (readOnly || before != All):
		now = All
	case readOnly:
		now = AllButSuper
	}
	if now == before {
		return false, nil
	}
	restriction.Store(int32(now))
	return now > before, cmp.Or(sql.SystemVariables.SetGlobal(ctx, "read_only", now != None), sql.SystemVariables.SetGlobal(ctx, "super_read_only", now == All))
}
