package engine_test

import (
	"testing"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

func TestSQLScripts(t *testing.T) { sqltest.Run(t, "testdata/sql", nil) }
