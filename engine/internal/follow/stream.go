package follow

import (
	"context"
	"slices"
	"strings"

	binlog "github.com/go-mysql-org/go-mysql/mysql"
	"github.com/go-mysql-org/go-mysql/replication"
)

// A transaction is one of the source's.
type transaction struct {
	gtid string
	time uint32
	end  place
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

	file string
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
			g.open, t.end = nil, place{g.file, e.Header.LogPos}
			return t, nil
		}
	}
}

func (g *gatherer) begin(gtid string, header *replication.EventHeader, bracketed bool) {
	g.open, g.bracketed = &transaction{gtid: gtid, time: header.Timestamp}, bracketed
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
	case *replication.RotateEvent:
		if g.file = string(e.NextLogName); g.file < g.state.End.File {
			return g.fail(anotherSource, otherHistory)
		}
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
