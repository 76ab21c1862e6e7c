package session

import (
	"strings"
	"time"

	"github.com/pkdb/pkdb/engine/internal/inspect"
)

// An Observer is told what a server does. It must be safe for concurrent use.
type Observer interface {
	// Statement reports one that has ended. kind is select, write, define or other.
	Statement(kind string, took time.Duration, failed bool)
	// Search reports a Pkd node in a plan that is about to run.
	Search(node string)
	// Reuse reports that a plan from the cache is about to run.
	Reuse()
}

func (c class) kind() string {
	switch {
	case c == classQuery:
		return "select"
	case c == classWrite:
		return "write"
	case c.defines():
		return "define"
	}
	return "other"
}

// observe records a statement that has finished.
func (s *Server) observe(session *Session, stmt *Statement, took time.Duration, err error) {
	s.opts.Observer.Statement(stmt.class.kind(), took, err != nil)
	if s.opts.SlowQuery > 0 && took >= s.opts.SlowQuery {
		log := s.opts.Logger
		if session.lastPlan != nil {
			if advice := inspect.Advice(session.lastPlan); advice != nil {
				log = log.With("advice", strings.Join(advice, "; "))
			}
		}
		log.Warn("slow query", "took", took, "connection", session.ID(), "user", session.client.User,
			"database", session.GetCurrentDatabase(), "query", stmt.loggable(), "failed", err != nil)
	}
	session.lastPlan = nil
}
