// Package scratch lends a benchmark an engine on disk.
package scratch

import (
	"errors"
	"os"

	"github.com/pkdb/pkdb/engine"
)

// Use calls work with an engine on a new directory, which it then deletes.
func Use(work func(*engine.Engine) error, opts ...engine.Option) (err error) {
	dir, err := os.MkdirTemp("", "pkdb-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	e, err := engine.Open(dir, opts...)
	if err != nil {
		return err
	}
	return errors.Join(work(e), e.Close())
}
