// Package budget keeps statements from taking the memory that the process needs to live.
//
// There are three limits, and a statement that meets any fails with error 3170:
//
//  1. Whatever grows with the rows, such as a sort, holds a [Lease] on its statement's [Account].
//  2. The accounts draw on one [Pool], a megabyte at a time.
//  3. Sizes are estimates, and not all memory is leased: a long value lives for a moment, and a
//     transaction's changes for longer than a statement. So before either grows by much, the heap
//     itself is measured against a ceiling.
package budget

import (
	"runtime"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

// ErrNumber is that of the error.
const ErrNumber = 3170

// Large is the size from which a single value is worth asking about.
const Large = 64 << 10

// step is what an account may take before it turns to the pool.
const step = 1 << 20

// Limits are in bytes.
type Limits struct{ Statement, Total, Heap int64 }

// A Pool is the memory of all statements.
type Pool struct {
	Limits
	// drawn is what the accounts hold, and expected what they may be about to allocate besides.
	drawn, expected atomic.Int64
	collecting      sync.Mutex
}

// Drawn returns the bytes that running statements hold.
func (p *Pool) Drawn() int64 { return p.drawn.Load() }

func exceeded(what string, limit int64, advice string) error {
	return mysql.NewSQLError(ErrNumber, "HY000", "Memory capacity of %d bytes for %s exceeded. %s", limit, what, advice)
}

func heapBytes() int64 {
	sample := [1]metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample[:])
	return int64(sample[0].Value.Uint64())
}

// checkHeap collects garbage if that is what it takes. It then wants a margin, so
// that the next check does not collect again.
func (p *Pool) checkHeap() error {
	if heapBytes()+p.expected.Load() <= p.Heap {
		return nil
	}
	p.collecting.Lock()
	defer p.collecting.Unlock()
	fits := func() bool { return heapBytes()+p.expected.Load() <= p.Heap/10*9 }
	if !fits() {
		if runtime.GC(); !fits() {
			return exceeded("the whole process", p.Heap, "Run fewer large statements at once, or give it more memory.")
		}
	}
	return nil
}

// An Account is the memory of one statement. A nil one has no limits.
type Account struct {
	// pool is nil once the account is closed.
	pool                  *Pool
	held, drawn, expected int64
	// unchecked is what has been allocated since the heap was measured.
	unchecked int64
}

// Open returns an empty account, which must be closed.
func (p *Pool) Open() *Account { return &Account{pool: p} }

// Close ends all of the account's leases.
func (a *Account) Close() {
	if a.drawn != 0 || a.expected != 0 {
		a.pool.drawn.Add(-a.drawn)
		a.pool.expected.Add(-a.expected)
	}
	*a = Account{}
}

// A Holder is a session that has an account while it runs a statement.
type Holder interface{ Account() *Account }

// Of returns the account of the running statement.
func Of(ctx *sql.Context) *Account {
	if ctx != nil {
		if holder, ok := ctx.Session.(Holder); ok {
			return holder.Account()
		}
	}
	return nil
}

func (a *Account) isOpen() bool { return a != nil && a.pool != nil }

func (a *Account) checkRoom(n int64) error {
	if a.held+n > a.pool.Statement {
		return exceeded("'max-statement-memory'", a.pool.Statement, "Ask for less at once, or raise it.")
	}
	if a.pool.drawn.Load()+max(a.held+n-a.drawn, 0) > a.pool.Total {
		return exceeded("'max-total-statement-memory'", a.pool.Total, "Try again when other statements have ended, or raise it.")
	}
	return nil
}

func (a *Account) hold(n int64) error {
	// The first kilobytes are free, so that large statements cannot starve small ones.
	if a.held+n > max(a.drawn, Large) || a.held+n > a.pool.Statement {
		if err := a.checkRoom(n); err != nil {
			return err
		}
		more := min(a.held+n+step, a.pool.Statement) - a.drawn
		a.drawn += more
		a.pool.drawn.Add(more)
		// A list that grows is copied.
		if err := a.Expect(more, a.held/4); err != nil {
			return err
		}
	}
	a.held += n
	return nil
}

func (a *Account) release(n int64) {
	if a.held -= n; a.drawn > a.held+2*step {
		a.pool.drawn.Add(a.held + step - a.drawn)
		a.drawn = a.held + step
	}
}

// Expect fails unless the process has room for n more bytes, and for some that are to follow
// them. Neither counts against the statement.
func (a *Account) Expect(n, later int64) error {
	if !a.isOpen() {
		return nil
	}
	if a.unchecked += n; a.unchecked < step {
		return nil
	}
	a.pool.expected.Add(n + later - a.expected)
	a.unchecked, a.expected = 0, n+later
	err := a.pool.checkHeap()
	if err != nil { // so that those who check next have the room
		a.pool.expected.Add(-a.expected)
		a.expected = 0
	}
	return err
}

// Afford fails unless the statement has room for a value of some size, which it does not keep.
func Afford(ctx *sql.Context, size int64) error {
	if size < Large {
		return nil
	}
	a := Of(ctx)
	if !a.isOpen() {
		return nil
	}
	if err := a.checkRoom(size); err != nil {
		return err
	}
	return a.Expect(size, size) // whoever takes the value is likely to copy it
}

// A Lease is memory that is held until Release, or else until the statement ends. The zero
// value holds none.
type Lease struct {
	account *Account
	bytes   int64
}

// Grow adds to the lease.
func (l *Lease) Grow(ctx *sql.Context, n int64) error {
	if !l.account.isOpen() {
		if *l = (Lease{account: Of(ctx)}); !l.account.isOpen() {
			return nil
		}
	}
	err := l.account.hold(n)
	if err == nil {
		l.bytes += n
	}
	return err
}

// Keep adds a row, and some bytes that go with it.
func (l *Lease) Keep(ctx *sql.Context, row sql.Row, more int) error {
	return l.Grow(ctx, SizeOf(row)+int64(more))
}

// Release empties the lease.
func (l *Lease) Release() {
	if l.account.isOpen() {
		l.account.release(l.bytes)
	}
	*l = Lease{}
}
