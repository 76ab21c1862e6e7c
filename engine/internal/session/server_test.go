package session

import (
	"io"
	"log/slog"
	"time"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/storage"
)

type unobserved struct{}

func (unobserved) Statement(string, time.Duration, bool) {}
func (unobserved) Reuse()                                {}
func (unobserved) Search(string)                         {}

func testOptions(log io.Writer) Options {
	return Options{
		Logger: slog.New(slog.NewTextHandler(log, nil)), Observer: unobserved{},
		Memory: budget.Limits{Statement: 1 << 30, Total: 1 << 30, Heap: 1 << 40}, MaxPacketBytes: 1 << 30, MaxPreparedStatements: 1000,
	}
}

var app = storage.Account{User: "app", Host: "%"}

func (s *Server) sessionOf(account storage.Account) *Session {
	session, err := s.NewSession(Client{ID: s.NextID(), User: account.User, Host: account.Host})
	if err != nil {
		panic(err) // it fails only for a collation
	}
	return session
}

func (s *Server) owner() *Session { return s.sessionOf(access.Owner) }
