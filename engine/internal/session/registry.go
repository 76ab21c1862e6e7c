package session

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/access"
)

// A registry lists a server's sessions, for SHOW PROCESSLIST and KILL. It is
// the sql.ProcessList, less the tracking of progress, which costs every query a
// lock that all connections share.
type registry struct {
	sql.EmptyProcessList
	lastID atomic.Uint32
	mu     sync.Mutex
	byID   map[uint32]*Session
}

func (r *registry) add(s *Session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.byID[s.ID()] = s
	sql.StatusVariables.IncrementGlobal("Connections", 1)
	sql.StatusVariables.IncrementGlobal("Threads_connected", 1)
}

func (r *registry) remove(s *Session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.byID, s.ID())
	sql.StatusVariables.IncrementGlobal("Threads_connected", -1)
}

func (r *registry) find(id uint32) *Session {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.byID[id]
}

func (r *registry) all() []*Session {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Collect(maps.Values(r.byID))
}

// Processes implements sql.ProcessList.
func (r *registry) Processes() []sql.Process {
	var processes []sql.Process
	for _, s := range r.all() {
		processes = append(processes, s.activity.describe())
	}
	slices.SortFunc(processes, func(a, b sql.Process) int { return int(a.Connection) - int(b.Connection) })
	return processes
}

// Kill implements sql.ProcessList.
func (r *registry) Kill(id uint32) {
	if s := r.find(id); s != nil {
		s.activity.interrupt(ErrInterrupted)
	}
}

func (r *registry) disconnect(id uint32) error {
	if s := r.find(id); s != nil && s.client.Disconnect != nil {
		s.client.Disconnect()
	}
	return nil
}

// visibleProcesses is the process list as one session may see it.
type visibleProcesses struct {
	*registry
	viewer *Session
}

// Processes implements sql.ProcessList. information_schema shows them to anybody.
func (v visibleProcesses) Processes() []sql.Process {
	all := v.registry.Processes()
	if v.viewer.require(v.viewer.idle, access.Need{Privilege: sql.PrivilegeType_Process}) == nil {
		return all
	}
	return slices.DeleteFunc(all, func(p sql.Process) bool { return p.User != v.viewer.client.User })
}

// An activity is what other goroutines may see of a session, and how they stop it.
type activity struct {
	mu      sync.Mutex
	process sql.Process
	cancel  func(cause error) // nil while idle
}

func (a *activity) set(process sql.Process, cancel func(error)) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.process, a.cancel = process, cancel
}

func (a *activity) describe() sql.Process {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.process
}

func (a *activity) interrupt(cause error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.cancel != nil {
		a.cancel(cause)
	}
}
