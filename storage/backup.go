package storage

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/cespare/xxhash/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// A backup travels as a stream: the line of the FORMAT file; each key and its
// value, in order, both as a uvarint length and the bytes; a length of 0; and
// the XXH64 of all that came before, in 8 big-endian bytes.

// An Export reads one version of the whole store as a stream for [Restore]. It
// is valid until its statement ends.
type Export struct {
	keys    *keyIter
	pending bytes.Buffer
	sum     *xxhash.Digest
	done    bool
}

// Export starts an export of the statement's version.
func (t *Txn) Export() (*Export, error) {
	keys, err := t.newKeyIter(t.statement.version.snapshot, nil, []byte{prefixCatalog}, []byte{prefixSpace + 1}, false)
	e := &Export{keys: keys, sum: xxhash.New()}
	e.emit([]byte(currentFormat.line()))
	return e, err
}

func (e *Export) emit(b []byte) {
	e.pending.Write(b)
	_, _ = e.sum.Write(b) // never fails
}

func (e *Export) emitField(b []byte) {
	var length [binary.MaxVarintLen64]byte
	e.emit(binary.AppendUvarint(length[:0], uint64(len(b))))
	e.emit(b)
}

// Read implements io.Reader.
func (e *Export) Read(p []byte) (int, error) {
	for !e.done && e.pending.Len() < len(p) {
		if e.keys.next() {
			e.emitField(e.keys.key)
			e.emitField(e.keys.value)
			continue
		}
		if err := e.keys.close(); err != nil {
			return 0, err
		}
		e.emitField(nil)
		e.pending.Write(e.sum.Sum(nil))
		e.done = true
	}
	return e.pending.Read(p)
}

// Restore makes a data directory in dir, which must be missing or empty, from
// the stream of an [Export]. If it fails or is cut short, dir does not open.
func Restore(dir string, stream io.Reader) error {
	if err := restoreOn(vfs.Default, dir, stream); err != nil {
		return fmt.Errorf("cannot write a backup to %s: %w", dir, err)
	}
	return nil
}

func restoreOn(files vfs.FS, dir string, stream io.Reader) (err error) {
	if names, _ := files.List(dir); len(names) > 0 {
		return errors.New("it is not empty")
	}
	s, err := newStore(files, dir, Options{})
	if err != nil {
		return err
	}
	if s.dirLock, err = lockDirectory(files, dir); err != nil {
		return err
	}
	defer func() {
		if err = cmp.Or(err, s.closePebble(), s.dirLock.Close()); err != nil {
			for _, name := range []string{formatFile, unfinishedFile, sealFile, pebbleDir, scratchDir, lockFile} {
				_ = files.RemoveAll(files.PathJoin(dir, name))
			}
		}
	}()
	if err := s.openForWriting(false); err != nil {
		return err
	}
	if err := s.loadStream(stream); err != nil {
		return err
	}
	if err := s.seal(); err != nil {
		return err
	}
	// Not by way of FORMAT.new, which would let a crash leave an empty store.
	return cmp.Or(writeFile(files, files.PathJoin(dir, formatFile), []byte(s.format.line())), syncDirectory(files, dir))
}

func (s *Store) loadStream(stream io.Reader) error {
	in := &streamReader{in: bufio.NewReader(stream), sum: xxhash.New()}
	if line := in.bytes(new(bytes.Buffer), uint64(len(currentFormat.line()))); in.err == nil {
		s.format, in.err = parseFormat(string(line))
	}
	keys := &sorter{store: s, index: new(Index), writers: new(sync.WaitGroup)}
	defer keys.writers.Wait()
	var keyBuf, valueBuf bytes.Buffer
	for key := in.field(&keyBuf); len(key) > 0; key = in.field(&keyBuf) {
		if value := in.field(&valueBuf); in.err == nil {
			in.err = keys.add(key, value, len(key))
		}
	}
	want := in.sum.Sum(nil)
	if got := in.bytes(&keyBuf, uint64(len(want))); in.err == nil && !bytes.Equal(got, want) {
		return errors.New("the stream does not match its checksum")
	}
	if in.err != nil {
		return in.err
	}
	return keys.flush()
}

// A streamReader returns nothing after its first error.
type streamReader struct {
	in  *bufio.Reader
	sum *xxhash.Digest
	err error
}

// bytes grows buf only as bytes arrive, whatever n claims.
func (r *streamReader) bytes(buf *bytes.Buffer, n uint64) []byte {
	buf.Reset()
	if r.err == nil && n > maxTransactionBytes {
		r.err = fmt.Errorf("the stream has a field of %d bytes", n)
	}
	for r.err == nil && uint64(buf.Len()) < n {
		chunk, err := r.in.Peek(int(min(n-uint64(buf.Len()), uint64(r.in.Size()))))
		buf.Write(chunk)
		_, _ = r.in.Discard(len(chunk)) // they have been peeked
		r.fail(err)
	}
	if r.err != nil {
		return nil
	}
	_, _ = r.sum.Write(buf.Bytes())
	return buf.Bytes()
}

func (r *streamReader) field(buf *bytes.Buffer) []byte {
	if r.err != nil {
		return nil
	}
	n, err := binary.ReadUvarint(r.in)
	r.fail(err)
	var length [binary.MaxVarintLen64]byte
	_, _ = r.sum.Write(binary.AppendUvarint(length[:0], n))
	return r.bytes(buf, n)
}

func (r *streamReader) fail(err error) {
	if errors.Is(err, io.EOF) {
		err = errors.New("the stream ended early")
	}
	r.err = cmp.Or(r.err, err)
}
