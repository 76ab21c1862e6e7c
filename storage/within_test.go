package storage

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

func TestInnerStatementsSeeEarlierWritesAndAreUndoneAlone(t *testing.T) {
	for i, k := range keyings {
		t.Run(string(k), func(t *testing.T) {
			r, s, def := newRand(t, uint64(i)), openStore(t, vfs.NewMem()), placesTable("t", k)
			must(t, createTables(s, def))
			committed := model{}
			for range 60 {
				m := maps.Clone(committed)
				sees := func(txn *Txn, want model) {
					got, err := contents(txn, def)
					if must(t, err); !slices.Equal(got, want.lines()) {
						t.Fatalf("got %q, want %q", got, want.lines())
					}
				}
				inner := func(txn *Txn) error {
					sees(txn, m)
					next := maps.Clone(m)
					if must(t, mutate(r, txn, def, next, 60)); r.IntN(3) == 0 {
						return errFailed
					}
					m = next
					return nil
				}
				err := autocommit(s, writing, func(txn *Txn) error {
					for range 4 {
						must(t, mutate(r, txn, def, m, 60))
						if err := txn.Within(true, func() error { return inner(txn) }); !errors.Is(err, errFailed) {
							must(t, err)
						}
						sees(txn, committed)
					}
					if r.IntN(4) == 0 {
						return errFailed
					}
					return nil
				})
				if !errors.Is(err, errFailed) {
					must(t, err)
					committed = m
				}
			}
			expectIdle(t, s)
		})
	}
}
