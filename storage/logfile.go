package storage

// A logFile is one of Pebble's logs, which is kept longer than its records. A sync that also
// has to record a new length takes half as long again. Pebble reads zeros as the log's end.
type logFile struct {
	*diskFile
	written, length int64
}

const (
	logMargin = 256 << 10
	// smallWrite is the size beyond which writing zeros first would cost more than it saves.
	smallWrite = 4 << 10
)

var zeros [logMargin]byte

func newLogFile(f *diskFile) *logFile {
	log := &logFile{diskFile: f}
	if info, err := f.Stat(); err == nil { // it may be an old one, reused
		log.length = info.Size()
	}
	return log
}

func (f *logFile) Write(p []byte) (int, error) {
	n, err := f.diskFile.Write(p)
	if f.written += int64(n); f.written > f.length && n <= smallWrite && f.disk.failure() == nil {
		// If there is no room for these, the records themselves will say when there is none for them.
		_, _ = f.WriteAt(zeros[:], f.written)
		f.length = f.written + logMargin
	}
	return n, err
}
