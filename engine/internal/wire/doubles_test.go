package wire

import (
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Go's driver parses a DOUBLE before a test could see its text.
func TestDoublesAreWrittenAsMySQLWritesThem(t *testing.T) {
	var r reply
	for x, want := range map[float64]string{1e6: "1000000", -12345678.25: "-12345678.25", 1e-7: "0.0000001", 1e15: "1e15", 2.5e-20: "2.5e-20"} {
		if got, err := r.render(sql.NewEmptyContext(), types.Float64, x); err != nil || got.ToString() != want {
			t.Errorf("got %q, %v; want %q", got.ToString(), err, want)
		}
	}
}
