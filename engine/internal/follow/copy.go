package follow

import (
	"cmp"
	"context"
	dbsql "database/sql"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// copy makes the databases as a snapshot has them, in place of what an earlier try has left.
func (a *applier) copy(ctx context.Context) error {
	started := time.Now()
	s := &state{Flavor: a.link.flavor, Source: a.link.identity, Only: a.link.config.DBName}
	var leftovers session.Change
	for _, database := range a.state.Load().Databases {
		leftovers.Definitions = append(leftovers.Definitions, "DROP DATABASE IF EXISTS "+sqltext.QuoteName(database))
	}
	if err := a.link.checkSelect(ctx); err != nil {
		return err
	}
	if err := cmp.Or(a.session.Set(ctx, plainSettings), a.save(ctx, s, leftovers)); err != nil {
		return stop{err}
	}
	snap, err := a.link.snapshot(ctx, s)
	if err != nil {
		return err
	}
	defer snap.close()
	if s.Only != "" && snap.databases == nil {
		return stopf("the source has no database %s; correct the DSN and restart, or make it, %s", s.Only, resume)
	}
	// Better to learn now than after the copy that the log cannot be had.
	syncer, events, err := a.link.read(snap.position)
	if err != nil {
		return err
	}
	_, err = events.GetEvent(ctx)
	if syncer.Close(); err == nil {
		err = a.copyAll(ctx, snap)
	}
	if err != nil {
		return err
	}
	whole := *a.state.Load()
	whole.Whole, whole.Position, whole.End = true, snap.position, snap.end
	if err := a.save(ctx, &whole, session.Change{}); err != nil {
		return stop{err}
	}
	a.log.Info("copied the source", "databases", len(snap.databases), "tables", len(snap.relations), "took", time.Since(started).Round(time.Millisecond))
	return nil
}

func (a *applier) copyAll(ctx context.Context, snap *snapshot) error {
	for _, database := range snap.databases {
		if err := a.copyDefinition(ctx, snap.reader, "DATABASE "+sqltext.QuoteName(database), database, nil); err != nil {
			return err
		}
	}
	// The tables that are held come first, since the source's writers wait for those.
	for _, conn := range []*dbsql.Conn{snap.holder, snap.reader} {
		for _, r := range snap.relations {
			if r.isView() || r.isHeld() != (conn == snap.holder) {
				continue
			}
			if err := a.copyTable(ctx, conn, r); err != nil {
				return err
			}
		}
		if conn == snap.holder {
			hangUp(conn)
		}
	}
	return a.copyViews(ctx, snap)
}

// copyViews makes each after the others that it names.
func (a *applier) copyViews(ctx context.Context, snap *snapshot) error {
	pending := map[name]string{}
	for _, r := range snap.relations {
		if r.isView() {
			text, err := cell(ctx, snap.reader, 1, "SHOW CREATE VIEW "+r.String())
			if pending[r.name] = text; err != nil {
				return err
			}
		}
	}
	var visit func(name) error
	visit = func(view name) (err error) {
		text := pending[view]
		delete(pending, view)
		for other := range pending {
			if strings.Contains(text, other.String()) && err == nil {
				err = visit(other)
			}
		}
		if err != nil {
			return err
		}
		return a.create(ctx, "VIEW "+view.String(), text, view.database, nil)
	}
	for view := range pending {
		if err := visit(view); err != nil {
			return err
		}
	}
	return nil
}

// copyDefinition makes what SHOW CREATE shows, with any rows.
func (a *applier) copyDefinition(ctx context.Context, from querier, what, database string, rows func(*sql.Context, *storage.Txn) error) error {
	text, err := cell(ctx, from, 1, "SHOW CREATE "+what)
	if err != nil {
		return err
	}
	return a.create(ctx, what, text, database, rows)
}

func (a *applier) create(ctx context.Context, what, text, database string, rows func(*sql.Context, *storage.Txn) error) error {
	s := a.state.Load()
	q := &query{words: wordsOf(text, sqltext.Lexer{}), database: database, mariaDB: s.isMariaDB(), time: time.Now()}
	return a.define(ctx, q, *s, func(next state, c session.Change) error {
		c.Rows = rows
		err := a.save(ctx, &next, c)
		if _, lost := errors.AsType[lostSource](err); err != nil && !lost {
			return stopf("the source's %s cannot be copied: %w; change it there, %s", what, err, resume)
		}
		return err
	})
}

// lostSource is an error in reading the source's rows, as opposed to storing them.
type lostSource struct{ error }

func (e lostSource) Unwrap() error { return e.error }

func (a *applier) copyTable(ctx context.Context, from *dbsql.Conn, r listed) error {
	if r.kind != "BASE TABLE" {
		return stopf("the source's table %s is of a kind that pkdb lacks, %s; change it there, %s", r.name, r.kind, resume)
	}
	return a.copyDefinition(ctx, from, "TABLE "+r.String(), r.database, func(ctx *sql.Context, txn *storage.Txn) error {
		def := txn.Catalog().Table(r.database, r.table)
		t, err := (&writer{ctx: ctx, txn: txn, session: a.session, state: new(state)}).target(def)
		if err != nil {
			return err
		}
		loader, err := txn.Extend(ctx, def)
		if err != nil {
			return err
		}
		copied, reported := 0, time.Now()
		err = eachRow(ctx, from, t, func(values []any) error {
			if copied++; copied%4096 == 0 && time.Since(reported) > 5*time.Second {
				reported = time.Now()
				a.log.Info("copying", "table", def.String(), "rows", copied)
			}
			row, err := t.row(ctx, values)
			if err != nil {
				return err
			}
			return loader.Add(ctx, row)
		})
		if err != nil {
			return err
		}
		return loader.Finish(ctx)
	})
}

// eachRow reads the source's by the binary protocol, which alone has all the digits of a FLOAT.
func eachRow(ctx context.Context, from *dbsql.Conn, t *target, visit func(values []any) error) error {
	list, values, targets := make([]string, len(t.columns)), make([]any, len(t.columns)), make([]any, len(t.columns))
	for i, position := range t.columns {
		c := t.def.Columns[position]
		if list[i], targets[i] = sqltext.QuoteName(c.Name), &values[i]; types.IsEnum(c.Type) || types.IsSet(c.Type) || types.IsBit(c.Type) {
			list[i] = "CAST(" + list[i] + " AS UNSIGNED)"
		}
	}
	prepared, err := from.PrepareContext(ctx, fmt.Sprintf("SELECT %s FROM %s", strings.Join(list, ", "), qualified(t.def.Database, t.def.Name)))
	if err != nil {
		return lostSource{err}
	}
	defer func() { _ = prepared.Close() }()
	// Closing the rows would read them all, unless the query is cancelled first.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	rows, err := prepared.QueryContext(ctx)
	if err != nil {
		return lostSource{err}
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return lostSource{err}
		}
		if err := visit(values); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return lostSource{err}
	}
	return nil
}
