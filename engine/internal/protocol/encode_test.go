package protocol

import (
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/internal/floattype"
)

func encoderOf(schema sql.Schema) encoder {
	return encoder{columns: describe(nil, session.Head{Columns: schema}, sql.Collation_utf8mb4_0900_ai_ci)}
}

// Go's driver parses a DOUBLE before a test could see its text.
func TestDoublesAreWrittenAsMySQLWritesThem(t *testing.T) {
	e := encoderOf(sql.Schema{{Type: types.Float64}})
	for x, want := range map[float64]string{1e6: "1000000", -12345678.25: "-12345678.25", 1e-7: "0.0000001", 1e15: "1e15", 2.5e-20: "2.5e-20"} {
		if got, err := e.appendValue(sql.NewEmptyContext(), nil, &e.columns[0], x); err != nil || string(got[1:]) != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestFloatsWithAScaleAreWrittenWithItsDigits(t *testing.T) {
	ctx := sql.NewEmptyContext()
	schema := sql.Schema{{Type: floattype.New(types.Float64, 8, 2)}, {Type: floattype.New(types.Float32, 10, 8)}, {Type: floattype.New(types.Float64, 40, 30)}}
	e := encoderOf(schema)
	for i, c := range []struct {
		v    any
		want string
	}{{1e5, "100000.00"}, {float32(12.3456789), "12.34567928"}, {0.1, "0.100000000000000000000000000000"}} {
		if got, err := e.appendValue(ctx, nil, &e.columns[i], c.v); err != nil || string(got[1:]) != c.want {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}

func TestColumnNamesAreUTF8(t *testing.T) {
	if got := encoderOf(sql.Schema{{Name: "HEX('\xde')", Type: types.Text}}).columns[0].name; got != "HEX('?')" {
		t.Errorf("got %q", got)
	}
}
