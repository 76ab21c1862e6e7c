package storage

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func mixedTable(t testing.TB) (*Table, sql.Row) {
	def := &Table{Database: "db", Name: "t", Indexes: []*Index{
		{Name: "PRIMARY", Columns: []int{0}, Primary: true, Unique: true},
		{Name: "line", Columns: []int{1, 2, 3, 4}, Tree: true, Unique: true},
		{Name: "shape", Columns: []int{7}, Tree: true},
	}}
	for i, typ := range []sql.Type{
		types.Int32, types.Uint8, types.Float64, types.MustCreateColumnDecimalType(5, 2), types.Datetime,
		varchar(sql.Collation_utf8mb4_0900_ai_ci), types.JSON, types.GeometryType{}, types.Blob,
	} {
		def.Columns = append(def.Columns, Column{Name: fmt.Sprint("c", i), Type: typ, Nullable: i > 0})
	}
	must(t, def.compile(0))
	return def, sql.Row{-2, 200, 1.5, "-3.1", time.Unix(1, 0), "é", "[1]", types.Point{SRID: 4326, X: 1, Y: 2}, nil}
}

func TestRowsAndKeysAreStoredAsDocumented(t *testing.T) {
	def, values := mixedTable(t)
	row, err := def.imageOf(t.Context(), values)
	must(t, err)
	for _, c := range []struct {
		got  []byte
		want string
	}{
		{row.data, "01" + "03c801" + "09000000000000f83f" + "062d332e3130" + "0480897a" + "03c3a9" + "045b315d" +
			"13e721000000000000f03f0000000000000040" + "00"},
		{appendRowKey(nil, 7, def.RowID(row.values[0])), "03" + "00000007" + "7ffffffffffffffe"},
		{def.appendKey(nil, def.Index("line"), row), "0300000000" + "0100000000000000c8" + "01bff8000000000000" +
			"01007ffffffeccceff" + "0180000000000f4240"},
	} {
		if got := fmt.Sprintf("%x", c.got); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func FuzzDecodeRow(f *testing.F) {
	def, values := mixedTable(f)
	row, err := def.imageOf(f.Context(), values)
	must(f, err)
	f.Add(row.data)
	f.Fuzz(func(t *testing.T, data []byte) {
		values, err := def.decodeRow(1, data)
		var placed placement
		for _, ix := range def.trees {
			err = errors.Join(err, placed.add(def, ix, 1, data))
		}
		if err != nil {
			if !errors.Is(err, ErrDamaged) {
				t.Fatalf("the error does not report damage: %v", err)
			}
			return
		}
		def.appendKey(nil, def.Index("line"), image{values, data})
		if first, err := def.imageOf(t.Context(), values); err == nil {
			if _, err := def.decodeRow(1, first.data); err != nil {
				t.Fatalf("%v does not read back: %v", values, err)
			}
		}
	})
}

func FuzzDecodeDefinition(f *testing.F) {
	def, _ := mixedTable(f)
	text, err := json.Marshal(def)
	must(f, err)
	f.Add(text)
	f.Fuzz(func(t *testing.T, text []byte) {
		var first, second Table
		if json.Unmarshal(text, &first) != nil {
			return
		}
		text, err := json.Marshal(&first)
		must(t, err)
		must(t, json.Unmarshal(text, &second))
		if again, _ := json.Marshal(&second); string(again) != string(text) {
			t.Fatalf("%s reads back as %s", text, again)
		}
	})
}
