// Package shrink makes a failing case small.
package shrink

import (
	"slices"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A Test reports whether a statement still fails on a database.
type Test func(*schema.Database, *tree.Statement) bool

type shrinker struct {
	db        *schema.Database
	statement *tree.Statement
	test      Test
	trials    int
}

// Case prunes statement in place, and returns the part of db that it needs in order to fail.
// It calls test at most trials times.
func Case(db *schema.Database, statement *tree.Statement, trials int, test Test) *schema.Database {
	s := shrinker{db, statement, test, trials}
	s.dropDefinitions() // first, since it is quick, and may be all that a slow failure has time for
	for before := ""; before != s.text(); {
		before = s.text()
		s.simplifyStatement()
		s.dropDefinitions()
		s.simplifyTables()
	}
	return s.db
}

func (s *shrinker) text() string { return strings.Join(s.db.Script(), ";") + s.statement.String() }

func (s *shrinker) fails(db *schema.Database) bool {
	s.trials--
	return s.trials >= 0 && s.test(db, s.statement)
}

func (s *shrinker) simplifyStatement() {
	if repeats := s.statement.Repeats; repeats > 0 {
		if s.statement.Repeats = 0; !s.fails(s.db) {
			s.statement.Repeats = repeats
		}
	}
	if s.statement.Prepared {
		if s.statement.Prepared = false; !s.fails(s.db) {
			s.statement.Prepared = true
		}
	}
	for s.statement.Prune(func() bool { return s.fails(s.db) }) {
	}
}

func (s *shrinker) dropDefinitions() {
	thin(s, func(db *schema.Database) *[]*schema.View { return &db.Views }, func(v *schema.View) bool { return s.names(v.Name) })
	thin(s, func(db *schema.Database) *[]schema.Trigger { return &db.Triggers }, nil)
	for _, t := range s.db.Tables {
		thin(s, func(db *schema.Database) *[]schema.ForeignKey { return &db.Table(t.Name).ForeignKeys }, nil)
	}
	thin(s, func(db *schema.Database) *[]*schema.Table { return &db.Tables }, func(t *schema.Table) bool { return s.names(t.Name) })
}

func (s *shrinker) simplifyTables() {
	for _, t := range slices.Backward(s.db.Tables) {
		thin(s, func(db *schema.Database) *[]schema.Index { return &db.Table(t.Name).Indexes }, nil)
		thin(s, func(db *schema.Database) *[]*schema.Column { return &db.Table(t.Name).Columns },
			func(c *schema.Column) bool { return slices.Contains(t.Primary, c.Name) || s.names(c.Name) })
		thin(s, func(db *schema.Database) *[]schema.Row { return &db.Table(t.Name).Rows }, nil)
	}
}

func (s *shrinker) names(name string) bool { return strings.Contains(s.statement.String(), name) }

// thin takes out of one list of the database all that the failure can do without: first
// everything, then halves, and so on down to single items. It spares those that are needed.
func thin[T any](s *shrinker, list func(*schema.Database) *[]T, needed func(T) bool) {
	for size := len(*list(s.db)); size > 0; size = min(size-1, (size+1)/2) {
		for end := len(*list(s.db)); end > 0; end -= size {
			items, start := *list(s.db), max(0, end-size)
			spared := slices.DeleteFunc(slices.Clone(items[start:end]), func(item T) bool { return needed == nil || !needed(item) })
			if len(spared) == end-start {
				continue
			}
			candidate := s.db.Clone()
			if *list(candidate) = slices.Concat(items[:start], spared, items[end:]); s.fails(candidate) {
				s.db = candidate
			}
		}
	}
}
