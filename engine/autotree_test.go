package engine_test

import (
	"strings"
	"testing"
	"time"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

func TestAutomaticTreesFollowTheSettingAcrossRestarts(t *testing.T) {
	const count = "SELECT COUNT(*) FROM shops WHERE lat > 0 AND lng > 0"
	dir, want := t.TempDir(), ""
	for _, on := range []bool{false, true, false, true} {
		s := startIn(t, dir, func(c *config.Config) { c.AutoTrees = on })
		run(t, s.DB(), "CREATE TABLE IF NOT EXISTS shops (lat DOUBLE, lng DOUBLE, KEY (lat, lng))", "INSERT INTO shops VALUES (1, 1), (1, -1)")
		want += "+1"
		expect(t, s.DB(), "1", "SELECT ("+count+") = "+want)
		if plan := sqltest.Query(t.Context(), s.DB(), "EXPLAIN PLAN "+count); strings.Contains(plan, "PkdCount") != on {
			t.Errorf("with auto-trees %v, the plan is\n%s", on, plan)
		}
		must(t, s.Close())
	}
}

func TestTheSlowLogNamesTheIndexThatWouldServe(t *testing.T) {
	s := start(t, func(c *config.Config) { c.SlowQuery = time.Nanosecond })
	run(t, s.DB(), "CREATE TABLE shops (at POINT NOT NULL)",
		"INSERT INTO shops WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000) SELECT POINT(i, i) FROM n")
	expect(t, s.DB(), "1", "SELECT COUNT(*) FROM shops WHERE ST_Distance(at, POINT(1, 1)) < 1")
	expect(t, s.DB(), "10000", "SELECT COUNT(*) FROM shops")
	if log := s.log.String(); strings.Count(log, "advice=") != 1 || !strings.Contains(log, "advice=\"ALTER TABLE `shops` ADD SPATIAL INDEX (`at`)\"") {
		t.Errorf("the log is:\n%s", log)
	}
}
