package follow

import (
	"cmp"
	"net"
	"strconv"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/pkdb/pkdb/engine/internal/inspect"
)

// lag returns how far the copy is behind, if that is known.
func (f *Follower) lag() (seconds int64, known bool) {
	if since := f.waiting.Load(); since != 0 {
		seconds = max(time.Now().Unix()-since, 0)
	}
	phase, _ := f.condition()
	return seconds, phase == following
}

// Status implements session.Replica. It has those of MySQL's columns that mean something here.
func (f *Follower) Status() (r inspect.Result) {
	var row sql.Row
	add := func(name string, typ sql.Type, value any) {
		r.Columns, row = append(r.Columns, &sql.Column{Name: name, Type: typ, Nullable: true}), append(row, value)
	}
	text := func(name, value string) { add(name, types.Text, value) }
	s := f.state.Load()
	phase, failure := f.condition()
	var host, port, user, lastError string
	if f.source != nil {
		host, port, _ = net.SplitHostPort(f.source.config.Addr) // a socket's path has neither
		host, user = cmp.Or(host, f.source.config.Addr), f.source.config.User
	}
	if failure != nil {
		lastError = failure.Error()
	}
	number, _ := strconv.ParseInt(port, 10, 64)
	text("Replica_IO_State", [...]string{"", "Connecting to source", "Copying the source's tables", "Waiting for source to send event"}[phase])
	text("Source_Host", host)
	text("Source_User", user)
	add("Source_Port", types.Int64, number)
	text("Replica_IO_Running", [...]string{"No", "Connecting", "Connecting", "Yes"}[phase])
	text("Replica_SQL_Running", [...]string{"No", "Yes", "Yes", "Yes"}[phase])
	text("Replicate_Do_DB", s.Only)
	add("Seconds_Behind_Source", types.Int64, nil)
	if seconds, known := f.lag(); known {
		row[len(row)-1] = seconds
	}
	if phase == stopped {
		text("Last_Error", lastError)
		text("Last_IO_Error", "")
	} else {
		text("Last_Error", "")
		text("Last_IO_Error", lastError)
	}
	if text("Executed_Gtid_Set", ""); s.Whole {
		row[len(row)-1] = s.Position
	}
	if f.source != nil || s.Flavor != "" {
		r.Rows = []sql.Row{row}
	}
	return r
}

var (
	runningDesc = prometheus.NewDesc("pkdb_follow_running", "1 while the copy is whole and the source's log is being read.", nil, nil)
	lagDesc     = prometheus.NewDesc("pkdb_follow_lag_seconds", "How long ago the source logged the oldest transaction that is yet to be applied.", nil, nil)
	appliedDesc = prometheus.NewDesc("pkdb_follow_transactions_total", "The source's transactions that have been applied.", nil, nil)
)

// Describe implements prometheus.Collector.
func (*Follower) Describe(out chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{runningDesc, lagDesc, appliedDesc} {
		out <- d
	}
}

// Collect implements prometheus.Collector.
func (f *Follower) Collect(out chan<- prometheus.Metric) {
	if f.source == nil {
		return
	}
	running := 0.0
	if seconds, known := f.lag(); known {
		running = 1
		out <- prometheus.MustNewConstMetric(lagDesc, prometheus.GaugeValue, float64(seconds))
	}
	out <- prometheus.MustNewConstMetric(runningDesc, prometheus.GaugeValue, running)
	out <- prometheus.MustNewConstMetric(appliedDesc, prometheus.CounterValue, float64(f.applied.Load()))
}
