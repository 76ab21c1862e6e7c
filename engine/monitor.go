package engine

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/pkdb/pkdb/storage"
)

// Monitor returns a handler for two routes: /metrics, for Prometheus, and
// /healthz, which is 200 while the engine can commit, and if it follows a source, has a
// whole copy and has not stopped. It is 503 otherwise. They ask
// for no password, and the metrics name tables and indexes.
func (e *Engine) Monitor() http.Handler {
	registry := prometheus.NewRegistry()
	m := e.metrics
	registry.MustRegister(m.durations, m.failures, m.searches, m.reuses, m.groupSizes, m.groupRows, storeCollector{e.store}, e.follower, prometheus.NewGaugeFunc(
		prometheus.GaugeOpts{Name: "pkdb_statement_memory_bytes", Help: "Memory that running statements hold, of max-total-statement-memory."},
		func() float64 { return float64(e.sessions.Budget().Drawn()) }),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if err := cmp.Or(e.store.Err(), e.follower.Health()); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		_, _ = fmt.Fprintln(w, "ok")
	})
	return mux
}

// metrics are the figures that are counted as things happen.
type metrics struct {
	durations             *prometheus.HistogramVec
	failures, searches    *prometheus.CounterVec
	reuses                prometheus.Counter
	groupSizes, groupRows prometheus.Histogram
}

func newMetrics() *metrics {
	return &metrics{
		durations: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "pkdb_statement_seconds", Help: "How long statements took.", Buckets: prometheus.ExponentialBuckets(25e-6, 4, 11),
		}, []string{"kind"}),
		failures: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "pkdb_statement_failures_total", Help: "Statements that ended in an error.",
		}, []string{"kind"}),
		searches: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "pkdb_pushdown_total", Help: "Pkd nodes in the plans that were run.",
		}, []string{"node"}),
		reuses: prometheus.NewCounter(prometheus.CounterOpts{
			Name: "pkdb_cached_plans_total", Help: "Statements that ran a plan from the cache.",
		}),
		groupSizes: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: "pkdb_commit_batch_transactions", Help: "Transactions that shared one sync.", Buckets: prometheus.ExponentialBuckets(1, 2, 10),
		}),
		groupRows: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: "pkdb_commit_batch_rows", Help: "Row changes that shared one sync.", Buckets: prometheus.ExponentialBuckets(1, 4, 11),
		}),
	}
}

func (m *metrics) Statement(kind string, took time.Duration, failed bool) {
	m.durations.WithLabelValues(kind).Observe(took.Seconds())
	if failed {
		m.failures.WithLabelValues(kind).Inc()
	}
}

func (m *metrics) Search(node string) { m.searches.WithLabelValues(node).Inc() }

func (m *metrics) Reuse() { m.reuses.Inc() }

func (m *metrics) commit(transactions, rows int) {
	m.groupSizes.Observe(float64(transactions))
	m.groupRows.Observe(float64(rows))
}

// A storeCollector reads the store's figures when they are asked for.
type storeCollector struct{ store *storage.Store }

var (
	indexLabels = []string{"database", "table", "index"}

	versionsDesc = prometheus.NewDesc("pkdb_versions", "Versions in memory: the newest, and those that readers hold.", nil, nil)
	locksDesc    = prometheus.NewDesc("pkdb_locks", "Rows, keys and tables that are locked.", nil, nil)
	waitersDesc  = prometheus.NewDesc("pkdb_lock_waiters", "Transactions that are waiting for a lock.", nil, nil)
	diskDesc     = prometheus.NewDesc("pkdb_disk_bytes", "The size of the stored data.", nil, nil)
	entriesDesc  = prometheus.NewDesc("pkdb_tree_entries", "Rows in a Pkd index.", indexLabels, nil)
	heightDesc   = prometheus.NewDesc("pkdb_tree_height", "Levels of a Pkd index's tallest tree.", indexLabels, nil)
	memoryDesc   = prometheus.NewDesc("pkdb_tree_bytes", "Memory of a Pkd index's newest version.", indexLabels, nil)
	rebuiltDesc  = prometheus.NewDesc("pkdb_tree_rebuilt_points_total", "Points rebuilt to keep a Pkd index in balance.", indexLabels, nil)
)

func (storeCollector) Describe(out chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{versionsDesc, locksDesc, waitersDesc, diskDesc, entriesDesc, heightDesc, memoryDesc, rebuiltDesc} {
		out <- d
	}
}

func (c storeCollector) Collect(out chan<- prometheus.Metric) {
	stats, err := c.store.Stats()
	if err != nil {
		return // the engine is closed
	}
	report := func(d *prometheus.Desc, kind prometheus.ValueType, value float64, labels ...string) {
		// A name that is not UTF-8 cannot be a label.
		if metric, err := prometheus.NewConstMetric(d, kind, value, labels...); err == nil {
			out <- metric
		}
	}
	report(versionsDesc, prometheus.GaugeValue, float64(stats.Versions))
	report(locksDesc, prometheus.GaugeValue, float64(stats.Locks))
	report(waitersDesc, prometheus.GaugeValue, float64(stats.Waiters))
	report(diskDesc, prometheus.GaugeValue, float64(stats.DiskBytes))
	for _, ix := range stats.Indexes {
		labels := []string{ix.Table.Database, ix.Table.Name, ix.Index.Name}
		height, bytes, rebuilt := ix.Measure()
		report(entriesDesc, prometheus.GaugeValue, float64(ix.Points.Len()+ix.Shapes.Len()+ix.Unplaced.Len()), labels...)
		report(heightDesc, prometheus.GaugeValue, float64(height), labels...)
		report(memoryDesc, prometheus.GaugeValue, float64(bytes), labels...)
		report(rebuiltDesc, prometheus.CounterValue, float64(rebuilt), labels...)
	}
}
