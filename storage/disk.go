package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A disk is the file system that Pebble sees. It exists because Pebble answers
// a failed write to its log or manifest by ending the process, often from a
// goroutine of its own, and retries a failed flush for ever.
//
// The first write that fails trips the disk. From then on the real files are
// left as they are, which makes the failure no worse than a crash at that
// moment, and Pebble is told that all is well: writes to the log and manifest
// are dropped, and new files go to memory. Readers carry on, and commits, which
// ask [disk.failure] before they acknowledge anything, are refused. Only flushes
// get such files, which bounds them: a compaction would copy whole levels there.
//
// A lack of file descriptors is no failure of the disk, and is waited out.
type disk struct {
	vfs.FS
	spill *vfs.MemFS
	err   atomic.Pointer[error]
	// closing is closed by giveUp, when nothing is worth waiting for any more.
	closing chan struct{}
	giveUp  func()
	// patient is set once the store is open.
	patient atomic.Bool
}

func newDisk(real vfs.FS) *disk {
	d := &disk{FS: real, spill: vfs.NewMem(), closing: make(chan struct{})}
	d.giveUp = sync.OnceFunc(func() { close(d.closing) })
	return d
}

// pause waits for a moment, and reports false if the store is closing.
func (d *disk) pause(moment time.Duration) bool {
	select {
	case <-d.closing:
		return false
	case <-time.After(moment):
		return true
	}
}

func lacksDescriptor(err error) bool {
	return errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE)
}

// patiently opens a file, as soon as there is a descriptor for it.
func (d *disk) patiently(open func() (vfs.File, error)) (vfs.File, error) {
	for {
		f, err := open()
		if !lacksDescriptor(err) || !d.patient.Load() || !d.pause(20*time.Millisecond) {
			return f, err
		}
	}
}

// failure returns the error that tripped the disk, or nil.
func (d *disk) failure() error {
	if err := d.err.Load(); err != nil {
		return *err
	}
	return nil
}

// fail trips the disk, unless cause is nil, and returns its failure.
func (d *disk) fail(cause error) error {
	if cause != nil {
		err := fmt.Errorf("%w (%w); fix the cause and restart", ErrDisk, cause)
		d.err.CompareAndSwap(nil, &err)
	}
	return d.failure()
}

// succeeds runs a change to the real files, unless the disk has tripped.
func (d *disk) succeeds(change func() error) bool {
	return d.failure() == nil && d.fail(change()) == nil
}

func (d *disk) create(name string, category vfs.DiskWriteCategory, real func() (vfs.File, error)) (vfs.File, error) {
	if d.failure() == nil {
		f, err := d.patiently(real)
		if err == nil {
			// Pebble reads its tables back, so it must hear of their failures. It
			// survives those, and its next attempt goes to memory.
			file := &diskFile{f, d, strings.HasSuffix(name, ".sst")}
			if strings.HasSuffix(name, ".log") {
				return newLogFile(file), nil
			}
			return file, nil
		}
		_ = d.fail(err)
	}
	if category == "pebble-compaction" {
		d.pause(time.Second) // Pebble tries again at once
		return nil, d.failure()
	}
	if err := d.spill.MkdirAll(d.PathDir(name), privateDir); err != nil {
		return nil, err
	}
	return d.spill.Create(name, category)
}

func (d *disk) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return d.create(name, category, func() (vfs.File, error) {
		// Pebble makes the marker that names a new manifest without first syncing the
		// manifest's directory entry, so a crash could keep the one and lose the other.
		if strings.HasPrefix(d.PathBase(name), "marker.manifest.") {
			if err := syncDirectory(d.FS, d.PathDir(name)); err != nil {
				return nil, err
			}
		}
		return d.FS.Create(name, category)
	})
}

func (d *disk) ReuseForWrite(old, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return d.create(name, category, func() (vfs.File, error) { return d.FS.ReuseForWrite(old, name, category) })
}

// holder returns the file system that has the named file.
func (d *disk) holder(name string) vfs.FS {
	if d.failure() != nil {
		if info, err := d.spill.Stat(name); err == nil && !info.IsDir() {
			return d.spill
		}
	}
	return d.FS
}

func (d *disk) Open(name string, opts ...vfs.OpenOption) (vfs.File, error) {
	f, err := d.holder(name).Open(name, opts...)
	if lacksDescriptor(err) {
		d.pause(20 * time.Millisecond) // a reader can be told, but a compaction tries again at once
	}
	return f, err
}

func (d *disk) Stat(name string) (vfs.FileInfo, error) { return d.holder(name).Stat(name) }

func (d *disk) OpenDir(name string) (vfs.File, error) {
	f, err := d.patiently(func() (vfs.File, error) { return d.FS.OpenDir(name) })
	if err != nil {
		return nil, err
	}
	return &diskFile{f, d, false}, nil
}

func (d *disk) Rename(old, name string) error {
	if !d.succeeds(func() error { return d.FS.Rename(old, name) }) {
		_ = d.spill.Rename(old, name) // old may be a real file, which stays
	}
	return nil
}

// Link may fail: Pebble then copies the file.
func (d *disk) Link(old, name string) error {
	if err := d.failure(); err != nil {
		return err
	}
	return d.FS.Link(old, name)
}

func (d *disk) Remove(name string) error {
	if d.failure() == nil {
		return d.FS.Remove(name)
	}
	if err := d.spill.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// A diskFile is a real file that is being written.
type diskFile struct {
	vfs.File
	disk *disk
	// candid files report their failures as well as tripping the disk.
	candid bool
}

func (f *diskFile) attempt(change func() error) error {
	if !f.disk.succeeds(change) && f.candid {
		return f.disk.failure()
	}
	return nil
}

func (f *diskFile) Write(p []byte) (int, error) {
	if err := f.attempt(func() error { _, err := f.File.Write(p); return err }); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (f *diskFile) Sync() error     { return f.attempt(f.File.Sync) }
func (f *diskFile) SyncData() error { return f.attempt(f.File.SyncData) }

func (f *diskFile) SyncTo(length int64) (full bool, err error) {
	err = f.attempt(func() (err error) { full, err = f.File.SyncTo(length); return err })
	return full, err
}

func (f *diskFile) Close() error {
	err := f.File.Close()
	if _ = f.disk.fail(err); f.candid {
		return err
	}
	return nil
}
