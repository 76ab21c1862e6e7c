package storage

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// normalize returns a copy of row whose values are exactly what storing and
// reading them would give, or says why one of them cannot be stored.
func (t *Table) normalize(ctx context.Context, row sql.Row) (sql.Row, error) {
	return t.normalizeInto(ctx, make(sql.Row, len(t.Columns)), row)
}

func (t *Table) normalizeInto(ctx context.Context, out, row sql.Row) (sql.Row, error) {
	if len(row) != len(t.Columns) {
		return nil, fmt.Errorf("table %s has %d columns, and the row has %d", t, len(t.Columns), len(row))
	}
	for i, v := range row {
		c := &t.Columns[i]
		if v == nil && !c.Nullable {
			return nil, sql.ErrInsertIntoNonNullableProvidedNull.New(c.Name)
		}
		var err error
		if out[i], err = c.normalize(ctx, v); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (c *Column) normalize(ctx context.Context, v any) (any, error) {
	if v == nil {
		return nil, nil
	}
	if types.IsJSON(c.Type) {
		// The type's own parser would make doubles of integers.
		switch text := v.(type) {
		case string:
			return parseDocument(text)
		case []byte:
			return parseDocument(string(text))
		}
	}
	if reflect.TypeOf(v) != c.Type.ValueType() || !isPlain(v) {
		converted, inRange, err := c.Type.Convert(ctx, v)
		if err != nil {
			return nil, err
		}
		if inRange != sql.InRange {
			return nil, sql.ErrValueOutOfRange.New(v, c.Type)
		}
		v = converted
	}
	switch typed := v.(type) {
	case float32:
		return v, c.checkFinite(float64(typed))
	case float64:
		return v, c.checkFinite(typed)
	case string:
		if c.Type.Type() == sqltypes.Char && strings.HasSuffix(typed, " ") {
			return strings.TrimRight(typed, " "), nil // to a CHAR, they are padding
		}
	case types.GeometryValue:
		if err := c.Type.(sql.SpatialColumnType).MatchSRID(v); err != nil {
			return nil, sql.ErrNotMatchingSRIDWithColName.New(c.Name, err)
		}
		return v, geoval.Validate(typed)
	}
	return v, nil
}

func parseDocument(text string) (any, error) {
	doc, err := jsondoc.Parse(text)
	if err != nil {
		return nil, sql.ErrInvalidJson.New(err.Error())
	}
	return types.JSONDocument{Val: doc}, nil
}

// isPlain reports whether every value of v's Go type is stored as it is.
// Decimals and times must first be rounded to their column's precision.
func isPlain(v any) bool {
	switch v.(type) {
	case *apd.Decimal, time.Time, types.Timespan:
		return false
	}
	return true
}

func (c *Column) checkFinite(f float64) error {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return fmt.Errorf("column %s: %v is not a finite number", c.Name, f)
	}
	return nil
}
