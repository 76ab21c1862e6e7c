package follow

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	binlog "github.com/go-mysql-org/go-mysql/mysql"
	"github.com/go-mysql-org/go-mysql/replication"
)

// A transaction is one of the source's.
type transaction struct {
	gtid         string
	time, offset uint32
	// definition, if set, comes before the rows.
	definition *query
	rows       []*replication.RowsEvent
	size       int64
	// failure, if set, says why it cannot be applied.
	failure error
}

// A gatherer makes transactions of the log's events.
type gatherer struct {
	state *state
	limit int64

	open *transaction
	// bracketed says that it lasts until a commit, and not for just one statement.
	bracketed bool
	// savepoints has how many row events there were at each.
	savepoints map[string]int
}

// next returns the next transaction. Those on databases that are not followed come without their rows.
func (g *gatherer) next(ctx context.Context, events *replication.BinlogStreamer) (*transaction, error) {
	for {
		e, err := events.GetEvent(ctx)
		if err != nil {
			return nil, err
		}
		if g.add(e) {
			t := g.open
			g.open = nil
			return t, nil
		}
	}
}

func (g *gatherer) begin(gtid string, header *replication.EventHeader, bracketed bool) {
	g.open, g.bracketed = &transaction{gtid: gtid, time: header.Timestamp, offset: header.LogPos}, bracketed
	clear(g.savepoints)
}

// fail ends the transaction, if there is one, with the reason why it cannot be applied.
func (g *gatherer) fail(format string, args ...any) (ends bool) {
	if g.open == nil {
		g.open = new(transaction)
	}
	g.open.failure = stopf(format, args...)
	return true
}

// add reports whether an event ends the open transaction.
func (g *gatherer) add(event *replication.BinlogEvent) (ends bool) {
	switch event.Header.EventType {
	case replication.INCIDENT_EVENT:
		return g.fail("the source has lost changes from its log; %s", afresh)
	case replication.ANONYMOUS_GTID_EVENT:
		return g.fail("the source has logged a transaction without a GTID; set gtid_mode to ON there, and %s", afresh)
	case replication.EXECUTE_LOAD_QUERY_EVENT:
		return g.fail(asStatement, "LOAD DATA")
	case replication.XA_PREPARE_LOG_EVENT:
		return len(g.open.rows) == 0 || g.fail("the source has an XA transaction, which pkdb cannot follow; %s", afresh)
	}
	switch e := event.Event.(type) {
	case *replication.MariadbGTIDEvent:
		g.begin(e.GTID.String(), event.Header, !e.IsStandalone())
	case interface {
		GTIDNext() (binlog.GTIDSet, error)
	}:
		gtid, err := e.GTIDNext()
		if err != nil {
			return g.fail("the source has logged a malformed GTID: %w", err)
		}
		g.begin(gtid.String(), event.Header, false)
	case *replication.TransactionPayloadEvent:
		return slices.ContainsFunc(e.Events, g.add)
	case *replication.RowsEvent:
		if g.state.wants(string(e.Table.Schema)) {
			if g.open.rows, g.open.size = append(g.open.rows, e), g.open.size+int64(event.Header.EventSize); g.open.size > g.limit {
				return g.fail("the source's transaction takes more than %d bytes; raise max-transaction-size, and restart", g.limit)
			}
		}
	case *replication.QueryEvent:
		return g.addQuery(readQuery(e, event.Header.Timestamp, g.state.isMariaDB()))
	case *replication.XIDEvent:
		return true
	}
	return false
}

const asStatement = "the source has logged a statement in place of its rows (%.60s); keep binlog_format at ROW in every session there, and " + afresh

func (g *gatherer) addQuery(q *query) (ends bool) {
	switch w := q.words; {
	case g.open == nil: // MariaDB's stand-in for an event that a replica may not know
		return false
	case w.accept("BEGIN"), w.accept("XA", "START"):
		g.bracketed = true
	case w.accept("COMMIT"):
		return true
	case w.accept("SAVEPOINT"):
		if g.savepoints == nil {
			g.savepoints = map[string]int{}
		}
		g.savepoints[strings.ToLower(w.name())] = len(g.open.rows)
	case w.accept("ROLLBACK", "TO"):
		g.open.rows = g.open.rows[:g.savepoints[strings.ToLower(w.name())]]
	case w.accept("ROLLBACK"):
		g.open.rows = nil
		return true
	case w.accept("XA"), len(w) == 0:
	case w.at("INSERT", "REPLACE", "UPDATE", "DELETE", "SELECT", "WITH", "DO", "CALL", "LOAD", "("):
		return g.fail(asStatement, w[0].Text)
	case g.open.definition != nil:
		return g.fail("the source has logged two changes of definition as one transaction; %s", afresh)
	case !w.isTemporary():
		g.open.definition = q
		g.bracketed = g.bracketed || w.index("START", "TRANSACTION") == len(w)-2 && w.at("CREATE")
	}
	return !g.bracketed
}

// recognize fails if the source is not the one that the copy was made from.
func (l *link) recognize(ctx context.Context, s *state) error {
	const other = "the data directory follows another source than this one: %s; name that source again, or " + afresh
	switch {
	case l.flavor != s.Flavor || l.identity != s.Source:
		return stopf(other, "it has "+s.Source+", and not "+l.identity)
	case l.config.DBName != s.Only:
		return stopf("the data directory follows %s, and the DSN names another; name that again, or %s", cmp.Or(s.Only, "all databases"), afresh)
	case s.Last == nil || !s.isMariaDB():
		return nil
	}
	// Many a MariaDB has the server_id 1.
	syncer, events, err := l.read(s.Last.After)
	if err != nil {
		return err
	}
	defer syncer.Close()
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	for {
		e, err := events.GetEvent(ctx)
		switch {
		case numberOf(err) == binlog.ER_MASTER_FATAL_ERROR_READING_BINLOG:
			return nil // it may have purged just that far
		case err != nil:
			return err
		case e.Header.EventType == replication.MARIADB_GTID_EVENT && e.Header.Timestamp == s.Last.Time && e.Header.LogPos == s.Last.Offset:
			return nil
		case e.Header.EventType == replication.MARIADB_GTID_EVENT, e.Header.EventType == replication.HEARTBEAT_EVENT:
			return stopf(other, "this one's log has another history")
		}
	}
}
