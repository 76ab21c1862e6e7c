package wire

import "time"

// observe records a statement that has finished.
func (s *Server) observe(session *Session, stmt *Statement, took time.Duration, err error) {
	if s.opts.SlowQuery > 0 && took >= s.opts.SlowQuery {
		s.opts.Logger.Warn("slow query", "took", took, "connection", session.ID(), "user", session.client.User,
			"database", session.GetCurrentDatabase(), "query", stmt.loggable(), "failed", err != nil)
	}
}
