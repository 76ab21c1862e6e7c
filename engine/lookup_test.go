package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// The constants lie on, between and beyond the values that the column can hold.
func TestAnOrderedIndexChangesNoAnswer(t *testing.T) {
	e, err := engine.OpenInMemory()
	must(t, err)
	defer func() { _ = e.Close() }()
	conn, err := e.DB().Conn(t.Context())
	must(t, err)
	query := func(text string) string { return sqltest.Query(t.Context(), conn, text) }
	for _, c := range []struct{ typ, values, constants string }{
		{"DECIMAL(4,2)", "-1.01|-1|1|1.01|99.99", "-1.005|1|1.004|1.005|1.01|1.005e0|'1.005'|99.999|1000"},
		{"FLOAT", "-0.1|0.1|0.5|16777216", "-0.1|0.1|0.1e0|0.5|16777217|1e300"},
		{"TINYINT UNSIGNED", "0|1|2|255", "-1|-0.5|1|1.5|1.5e0|255.5|256"},
		{"BIGINT", "-1|9007199254740992|9007199254740993", "-0.5|9007199254740993|'9007199254740993'|18446744073709551615"},
		{"DATE", "'2024-01-01'|'2024-01-02'", "'2024-01-01'|'2024-01-01 00:00:01'|'2024-01-01 23:59:59.9'|'2023-12-31 12:00:00'"},
		{"DATETIME", "'2024-01-01 10:00:00'|'2024-01-01 10:00:01'", "'2024-01-01'|'2024-01-01 10:00:00'|'2024-01-01 10:00:00.4'|'2024-01-01 10:00:00.6'"},
		{"TIMESTAMP(3)", "'2024-01-01 10:00:00.123'|'2024-01-01 10:00:00.124'", "'1960-01-01'|'2024-01-01 10:00:00.1234'|'2024-01-01 10:00:00.1235'|'9999-01-01'"},
		{"VARCHAR(2)", "''|'a'|'Ab'|'b'", "''|'A'|'ab'|'abc'|'a '"},
	} {
		rows := "(1, NULL), (1, " + strings.ReplaceAll(c.values, "|", "), (1, ") + ")"
		for table, key := range map[string]string{"plain": "", "single": ", KEY (v)", "pair": ", UNIQUE KEY (k, v)"} {
			for _, setup := range []string{"DROP TABLE IF EXISTS " + table, "CREATE TABLE " + table + " (k INT, v " + c.typ + key + ")", "INSERT INTO " + table + " VALUES " + rows} {
				if got := query(setup); got != "" {
					t.Fatalf("%s: %s", setup, got)
				}
			}
		}
		if plan := query("EXPLAIN PLAN SELECT v FROM single WHERE v > " + strings.Split(c.constants, "|")[0]); !strings.Contains(plan, "Seek(") {
			t.Errorf("%s: the index is not used:\n%s", c.typ, plan)
		}
		for constant := range strings.SplitSeq(c.constants, "|") {
			for _, test := range []string{"v < %s", "v <= %s", "v = %s", "v <> %s", "v >= %s", "v > %s", "NOT v <= %s", "v BETWEEN %s AND %[1]s"} {
				condition := fmt.Sprintf(test, constant)
				from := func(table string) string {
					return query("SELECT v FROM " + table + " WHERE k = 1 AND " + condition + " ORDER BY v")
				}
				if want, single, pair := from("plain"), from("single"), from("pair"); single != want || pair != want {
					t.Errorf("%s, %s: a scan gives %q, and the indexes %q and %q", c.typ, condition, want, single, pair)
				}
			}
		}
	}
}
