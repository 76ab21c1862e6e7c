package wire

import (
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
)

// Go's driver parses a DOUBLE before a test could see its text.
func TestDoublesAreWrittenAsMySQLWritesThem(t *testing.T) {
	e := encoder{fields: []*query.Field{{Type: sqltypes.Float64}}}
	for x, want := range map[float64]string{1e6: "1000000", -12345678.25: "-12345678.25", 1e-7: "0.0000001", 1e15: "1e15", 2.5e-20: "2.5e-20"} {
		if got, err := e.appendValue(sql.NewEmptyContext(), nil, 0, x); err != nil || string(got[1:]) != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}
