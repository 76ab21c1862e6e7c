package storage

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/pkdb/pkdb/internal/collation"

	"github.com/cespare/xxhash/v2"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
)

func varchar(collation sql.CollationID) sql.Type {
	return types.MustCreateString(sqltypes.VarChar, 100, collation)
}

func TestKeysOrderAsSQLDoes(t *testing.T) {
	text := func(alphabet string) func(*rand.Rand) any {
		return func(r *rand.Rand) any {
			var s []rune
			for range r.IntN(4) {
				s = append(s, []rune(alphabet)[r.IntN(len([]rune(alphabet)))])
			}
			return string(s)
		}
	}
	number := func(r *rand.Rand) any { return float64(r.IntN(41)-20) * math.Pow(10, float64(r.IntN(9)-4)) }
	for _, c := range []struct {
		typ   sql.Type
		value func(*rand.Rand) any
	}{
		{types.Int8, func(r *rand.Rand) any { return int8(r.Uint32()) }},
		{types.Int64, func(r *rand.Rand) any { return int64(r.Uint64()) >> r.IntN(64) }},
		{types.Uint64, func(r *rand.Rand) any { return r.Uint64() >> r.IntN(64) }},
		{types.Float32, number},
		{types.Float64, func(r *rand.Rand) any { return math.Copysign(number(r).(float64), r.NormFloat64()) }},
		{types.MustCreateColumnDecimalType(12, 4), number},
		{types.DatetimeMaxPrecision, func(r *rand.Rand) any { return time.UnixMicro(r.Int64N(1<<50) - 1<<49) }},
		{types.Time, func(r *rand.Rand) any { return types.Timespan(r.Int64N(2e9) - 1e9) }},
		{types.MustCreateEnumType([]string{"z", "a", "m"}, sql.Collation_Default), func(r *rand.Rand) any { return 1 + r.IntN(3) }},
		{varchar(sql.Collation_utf8mb4_0900_ai_ci), text("aAáb \x00ß中😀")},
		{varchar(sql.Collation_utf8mb4_0900_bin), text("aAáb \x00\uffee😀")},
		{varchar(sql.Collation_utf8mb4_general_ci), text("aAáb ß中")},
		{varchar(sql.Collation_latin1_swedish_ci), text("aAåz ")},
		{types.MustCreateBinary(sqltypes.VarBinary, 100), text("\x00\x01a\u00ff")},
	} {
		t.Run(c.typ.String(), func(t *testing.T) {
			r, column := newRand(t, 0), Column{Type: c.typ}
			draw := func() (any, []byte) {
				if r.IntN(20) == 0 {
					return nil, appendKeyValue(nil, c.typ, nil, 0)
				}
				v, err := column.normalize(t.Context(), c.value(r))
				must(t, err)
				return v, appendKeyValue(nil, c.typ, v, 0)
			}
			for range 3000 {
				a, keyA := draw()
				b, keyB := draw()
				want, err := c.typ.Compare(t.Context(), a, b)
				must(t, err)
				if text, ok := c.typ.(sql.StringType); ok && types.IsTextOnly(c.typ) && a != nil && b != nil {
					want = collation.Of(text.Collation()).Compare(a.(string), b.(string))
				} else if a == nil || b == nil {
					want = cmp.Compare(len(keyA), len(keyB))
				}
				if got := bytes.Compare(keyA, keyB); got != want || want != 0 && bytes.HasPrefix(keyA, keyB) {
					t.Fatalf("%q and %q compare as %d, and their keys %x and %x as %d", a, b, want, keyA, keyB, got)
				}
			}
		})
	}
}

// Stored keys hold the weights that go-mysql-server's collations give, so a
// change in those is a change of format.
func TestCollationWeightsAreThoseOfTheStoredFormat(t *testing.T) {
	sum := xxhash.New()
	for it := sql.NewCollationsIterator(); ; {
		collation, ok := it.Next()
		if !ok {
			break
		}
		if collation.Sorter == nil || collation.CharacterSet.Encoder() == nil || collation.Name == "" {
			continue
		}
		_, _ = fmt.Fprint(sum, collation.Name)
		for r := rune(0); r < 0x20000; r += 1 + r/256 {
			_, _ = fmt.Fprint(sum, collation.Sorter(r), ",")
		}
	}
	if got, want := hex.EncodeToString(sum.Sum(nil)), "1d8b6ac4c4edd2b7"; got != want {
		t.Errorf("the weights hash to %s, and format 1 was written with %s: indexes on strings need a migration", got, want)
	}
}
