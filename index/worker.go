package index

import "sync/atomic"

const (
	// forkMin is the fewest entries that are worth waking another thread for.
	forkMin = 512
	// chunkSize is the unit in which a flat pass over a batch is shared out.
	chunkSize = 1 << 14
)

// A worker is one goroutine's part in one operation. It owns scratch memory,
// which is garbage once the operation ends.
type worker struct {
	*params
	idle    *atomic.Int64 // threads that the operation may still start; nil until its first fork
	rebuilt uint64        // entries rebuilt for balance, here and in joined workers

	ranks  []rank
	spill  []rank
	labels []uint16
	spares []batch
}

// both runs f and g, in parallel if they have enough entries between them and
// a thread is idle. A worker that waits lends its thread to the one it waits
// for, whose next fork takes it up; that evens out the load without a queue.
func (w *worker) both(entries int, f, g func(*worker)) {
	if entries < forkMin || !w.claimThread() {
		f(w)
		g(w)
		return
	}
	other := &worker{params: w.params, idle: w.idle}
	done := make(chan struct{})
	var oneFinished atomic.Bool
	// The first to finish frees a thread. The other's goes on with the caller.
	finish := func() {
		if !oneFinished.Swap(true) {
			other.idle.Add(1)
		}
	}
	go func() {
		g(other)
		finish()
		close(done)
	}()
	f(w)
	finish()
	<-done
	w.rebuilt += other.rebuilt
}

func (w *worker) claimThread() bool {
	if w.idle == nil {
		w.idle = new(atomic.Int64)
		w.idle.Store(int64(w.threads() - 1))
	}
	idle := w.idle.Load()
	return idle > 0 && w.idle.CompareAndSwap(idle, idle-1)
}

func chunks(n int) int { return (n + chunkSize - 1) / chunkSize }

// eachChunk calls f, in parallel, for each chunk of the range 0..n.
func (w *worker) eachChunk(n int, f func(chunk, from, to int)) {
	w.eachOf(0, chunks(n), func(_ *worker, chunk int) {
		f(chunk, chunk*chunkSize, min(n, (chunk+1)*chunkSize))
	})
}

// eachOf calls f, in parallel, for each job in from..to, which is not empty.
func (w *worker) eachOf(from, to int, f func(w *worker, job int)) {
	if to-from == 1 {
		f(w, from)
		return
	}
	mid := (from + to) / 2
	w.both(forkMin,
		func(w *worker) { w.eachOf(from, mid, f) },
		func(w *worker) { w.eachOf(mid, to, f) })
}

// borrow returns a batch with arbitrary contents, which release makes available
// again. Loans nest as the recursion does, so the spare on top of the stack
// last served a batch of about the same size.
func (w *worker) borrow(size int) batch {
	top := len(w.spares) - 1
	if top < 0 {
		return makeBatch(size, w.dims)
	}
	b := w.spares[top]
	w.spares = w.spares[:top]
	if cap(b.ids) < size {
		b = makeBatch(size+size/4, w.dims) // the next may be larger still
	}
	return b.slice(0, size)
}

func (w *worker) release(b batch) { w.spares = append(w.spares, b) }

// resize returns a slice of the given length with arbitrary contents, in the
// memory of s if it fits.
func resize[T any](s []T, size int) []T {
	if cap(s) < size {
		return make([]T, size, max(size, 2*cap(s)))
	}
	return s[:size]
}
