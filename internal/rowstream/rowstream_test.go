package rowstream

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

const width = 5

func sample(t testing.TB, text string) ([]byte, sql.Row) {
	var out bytes.Buffer
	var row Row
	row.Reset(7)
	row.Null()
	row.Integer(math.MinInt64)
	row.Double(-1.5)
	row.Text([]byte(text))
	row.Point(4326, 1, 2)
	w, err := NewWriter(&out, Header{Bulk: true})
	if err := cmp.Or(err, w.Write(&row), w.Commit()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), sql.Row{nil, int64(math.MinInt64), -1.5, text, types.Point{SRID: 4326, X: 1, Y: 2}}
}

// readAll returns the last row, and the error that ended the stream.
func readAll(stream []byte, maxFrame int64) (sql.Row, error) {
	row := make(sql.Row, width)
	r, err := NewReader(bytes.NewReader(stream), maxFrame)
	for err == nil {
		_, err = r.Next(row)
	}
	return row, err
}

func TestRowsArriveAsSent(t *testing.T) {
	for _, text := range []string{"", strings.Repeat("é", bufferBytes)} {
		stream, want := sample(t, text)
		if got, err := readAll(stream, 1<<20); !errors.Is(err, io.EOF) || !reflect.DeepEqual(got, want) {
			t.Errorf("got %.20v, %v", got, err)
		}
	}
}

func TestAStreamCutAnywhereIsAbandoned(t *testing.T) {
	stream, _ := sample(t, "text")
	for n := range stream {
		if _, err := readAll(stream[:n], 1<<20); !errors.Is(err, ErrAbandoned) {
			t.Errorf("cut at %d: %v", n, err)
		}
	}
}

func TestALargeRowIsRefused(t *testing.T) {
	stream, _ := sample(t, strings.Repeat("x", 100))
	if _, err := readAll(stream, 100); !strings.Contains(err.Error(), "max-packet-size is 100") {
		t.Error(err)
	}
}

// Only a stream with an empty frame in it ends well.
func FuzzReader(f *testing.F) {
	stream, _ := sample(f, "text")
	f.Add(stream)
	f.Fuzz(func(t *testing.T, stream []byte) {
		if _, err := readAll(stream, 1<<20); errors.Is(err, io.EOF) && bytes.IndexByte(stream, 0) < 0 {
			t.Fatalf("%x was taken for complete", stream)
		}
	})
}
