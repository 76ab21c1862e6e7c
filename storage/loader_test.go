package storage

import (
	"errors"
	"fmt"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
)

func TestLoaderFindsARepeatedKeyAcrossRuns(t *testing.T) {
	for _, k := range keyings[:2] {
		for want, last := range map[string]sql.Row{
			"Duplicate entry '77' for key 't.PRIMARY'": {"77", nil, "", nil},
			"Duplicate entry '14' for key 't.code'":    {"-1", 14, "", nil},
			"<nil>":                                    {"-1", nil, "", nil},
		} {
			s := openStore(t, vfs.NewMem())
			s.runBytes = 1 << 10
			must(t, createTables(s))
			err := s.Define(t.Context(), func(txn *Txn) error {
				loader, err := txn.Rewrite(t.Context(), nil, placesTable("t", k))
				must(t, err)
				for i := range 500 {
					must(t, loader.Add(t.Context(), sql.Row{fmt.Sprint(i * 7 % 500), i, "tag", nil}))
				}
				if err := loader.Add(t.Context(), last); err != nil {
					return err
				}
				return loader.Finish(t.Context())
			})
			if fmt.Sprint(err) != want {
				t.Errorf("%s key: got %v, want %s", k, err, want)
			}
			must(t, s.Check(t.Context(), nil))
			keys := 0
			must(t, scanRange(s.db, []byte{prefixSpace}, nil, func(_, _ []byte) error { keys++; return nil }))
			if duplicate := (*DuplicateError)(nil); errors.As(err, &duplicate) != (keys == 0) {
				t.Errorf("%s key: the error %v left %d keys", k, err, keys)
			}
		}
	}
}
