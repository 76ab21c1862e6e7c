package backend

import (
	"github.com/dolthub/go-mysql-server/sql"
)

// Statistics is a sql.StatsProvider that keeps no histograms, so that the planner
// goes by each table's row count, which is always current. go-mysql-server's own
// keeps a map that concurrent statements would crash on.
type Statistics struct{}

var _ sql.StatsProvider = Statistics{}

// GetTableStats implements sql.StatsProvider.
func (Statistics) GetTableStats(*sql.Context, string, string, sql.Table) ([]sql.Statistic, error) {
	return nil, nil
}

// AnalyzeTable implements sql.StatsProvider. There is nothing to bring up to date.
func (Statistics) AnalyzeTable(*sql.Context, sql.Table, string) error { return nil }

// SetStats implements sql.StatsProvider.
func (Statistics) SetStats(*sql.Context, sql.Statistic) error { return Unsupported("histograms") }

// GetStats implements sql.StatsProvider.
func (Statistics) GetStats(*sql.Context, sql.StatQualifier, []string) (sql.Statistic, bool) {
	return nil, false
}

// DropStats implements sql.StatsProvider.
func (Statistics) DropStats(*sql.Context, sql.StatQualifier, []string) error { return nil }

// DropDbStats implements sql.StatsProvider.
func (Statistics) DropDbStats(*sql.Context, string, string, bool) error { return nil }

// RowCount implements sql.StatsProvider. Zero makes the planner ask the table.
func (Statistics) RowCount(*sql.Context, string, string, sql.Table) (uint64, error) { return 0, nil }

// DataLength implements sql.StatsProvider. The planner wants the width of a row.
func (Statistics) DataLength(ctx *sql.Context, _, _ string, t sql.Table) (uint64, error) {
	return uint64(8 * len(t.Schema(ctx))), nil
}
