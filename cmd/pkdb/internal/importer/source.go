package importer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
)

// A source is input that can be read more than once. Its size is fixed at the
// start, so a file that grows meanwhile reads the same each time.
type source struct {
	content *io.SectionReader
	// spool is the copy of input that cannot seek, such as a pipe.
	spool *os.File
}

func (s *source) open(ctx context.Context, input *os.File) error {
	info, err := input.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("it is a directory")
	case info.Mode().IsRegular():
		at, err := input.Seek(0, io.SeekCurrent)
		s.content = io.NewSectionReader(input, at, info.Size()-at)
		return err
	}
	if s.spool, err = os.CreateTemp("", "pkdb-import-"); err != nil {
		return fmt.Errorf("a pipe needs room in TMPDIR: %w", err)
	}
	// With no name, the copy goes however the program ends. Where an open file
	// cannot be removed, Close does it.
	_ = os.Remove(s.spool.Name())
	copied := make(chan error, 1)
	go func() {
		size, err := io.Copy(s.spool, input)
		s.content = io.NewSectionReader(s.spool, 0, size)
		copied <- err
	}()
	select {
	case err := <-copied:
		return err
	case <-ctx.Done():
		return errInterrupted
	}
}

// Close frees the copy of a pipe.
func (s *source) Close() error {
	if s.spool == nil {
		return nil
	}
	defer os.Remove(s.spool.Name()) //nolint:errcheck // it is usually gone
	return s.spool.Close()
}

var errInterrupted = errors.New("interrupted")

// each visits the records, which it numbers from 1, and returns the file's layout.
func (f *File) each(ctx context.Context, stage string, visit func(uint64, *dataset.Record) error) (dataset.Layout, error) {
	content := io.NewSectionReader(f.content, 0, f.content.Size())
	r, err := dataset.NewReader(content, f.opts.Options)
	if err != nil {
		return dataset.Layout{}, err
	}
	for number := uint64(1); ; number++ {
		if number%1024 == 1 {
			if ctx.Err() != nil {
				return dataset.Layout{}, errInterrupted
			}
			at, _ := content.Seek(0, io.SeekCurrent) // a section has no way to fail
			f.progress(stage, float64(at)/float64(content.Size()))
		}
		record, err := r.Next()
		if errors.Is(err, io.EOF) {
			return r.Layout(), nil
		}
		if err == nil {
			f.applyNulls(record)
			err = visit(number, record)
		}
		if err != nil {
			return dataset.Layout{}, err
		}
	}
}

func (f *File) applyNulls(record *dataset.Record) {
	for _, null := range f.opts.Nulls {
		for i, field := range record.Fields {
			if string(field.Text) == null {
				record.Fields[i] = dataset.Field{}
			}
		}
	}
}

func (f *File) progress(stage string, done float64) {
	if f.opts.Progress != nil {
		f.opts.Progress(stage, done)
	}
}
