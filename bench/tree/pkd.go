package main

import (
	"bytes"
	"os"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/pkdb/pkdb/index"
)

// pkd is the Pkd-tree as a system.
type pkd struct {
	dims      int
	opts      []index.Option
	tree      *index.Tree
	buffers   [threads]buffers
	neighbors []index.Neighbor
}

// buffers are one thread's results, on cache lines of their own.
type buffers struct {
	neighbors []index.Neighbor
	ids       []uint64
	_         [128]byte
}

// pkdWith confines the whole Go runtime, collector included, to procs threads.
func pkdWith(name string, procs int, opts ...index.Option) contender {
	return contender{name, func(dims int) (system, error) {
		runtime.GOMAXPROCS(procs)
		return &pkd{dims: dims, opts: opts}, nil
	}}
}

func (s *pkd) pid() int { return os.Getpid() }

func (s *pkd) close() error {
	runtime.GOMAXPROCS(threads)
	return nil
}

func (s *pkd) do(r request) (reply, error) {
	switch r.op {
	case opBuild, opMemory:
		return s.build(r)
	case opGrowHeap:
		growHeap()
		return reply{}, nil
	case opInsert:
		return s.update((*index.Tree).Insert, r.points, r.len())
	case opDelete:
		return s.update((*index.Tree).Delete, r.points, r.len())
	case opInsertEach:
		return s.update((*index.Tree).Insert, r.points, 1)
	case opDeleteEach:
		return s.update((*index.Tree).Delete, r.points, 1)
	case opKNN:
		return s.answerAll(r.len(), func(i int, b *buffers) uint64 {
			b.neighbors = s.tree.KNN(b.neighbors[:0], r.at(i), r.k)
			return sumNeighbors(b.neighbors)
		}), nil
	case opKNNBatch:
		return s.knnBatch(r)
	case opCount:
		return s.answerAll(r.len()/2, func(i int, _ *buffers) uint64 {
			return uint64(s.tree.Count(r.at(2*i), r.at(2*i+1)))
		}), nil
	case opReport:
		return s.answerAll(r.len()/2, func(i int, b *buffers) uint64 {
			b.ids = s.tree.Report(b.ids[:0], r.at(2*i), r.at(2*i+1))
			return sumIDs(b.ids)
		}), nil
	case opHeight:
		return reply{measurement: untimed(float64(s.tree.Stats().Height))}, s.tree.Check()
	case opRebuilt:
		return reply{measurement: untimed(float64(s.tree.Rebuilt()) / float64(s.tree.Len()))}, nil
	}
	return reply{}, errUnsupported
}

func liveHeap() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// growHeap makes garbage until the collector has run twice of its own accord,
// by when the heap has the size at which it would settle.
func growHeap() {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	for last := stats.NumGC + 2; stats.NumGC < last; runtime.ReadMemStats(&stats) {
		runtime.KeepAlive(bytes.Repeat([]byte{1}, 1<<20))
	}
}

func (s *pkd) build(r request) (_ reply, err error) {
	s.tree = nil
	before := liveHeap()
	took := timed(func() { s.tree, err = index.Build(s.dims, r.coords, r.ids, s.opts...) })
	// Collecting here also keeps the build's garbage off the next step's bill.
	if after := liveHeap(); r.op == opMemory {
		runtime.KeepAlive(r)
		return reply{measurement: untimed((after - before) / float64(r.len()))}, err
	}
	return reply{measurement: took}, err
}

type updateFunc func(*index.Tree, []float64, []uint64) (*index.Tree, error)

// update forces no collection: those that updates cause are part of their cost.
func (s *pkd) update(apply updateFunc, p points, batchSize int) (_ reply, err error) {
	took := timed(func() {
		for from := 0; from < p.len() && err == nil; from += batchSize {
			batch := p.slice(from, from+batchSize)
			s.tree, err = apply(s.tree, batch.coords, batch.ids)
		}
	})
	return reply{measurement: took}, err
}

func (s *pkd) knnBatch(r request) (_ reply, err error) {
	answers := make([]uint64, r.len())
	took := timed(func() {
		s.neighbors, err = s.tree.KNNBatch(s.neighbors[:0], r.coords, r.k)
		k := len(s.neighbors) / r.len()
		for i := range answers {
			answers[i] = sumNeighbors(s.neighbors[i*k:][:k])
		}
	})
	return reply{took, answers}, err
}

// answerAll shares out queries exactly as the peers' driver does.
func (s *pkd) answerAll(n int, query func(i int, b *buffers) uint64) reply {
	answers := make([]uint64, n)
	step := n/512 + 1
	var next atomic.Int64
	var group sync.WaitGroup
	took := timed(func() {
		for thread := range threads {
			group.Go(func() {
				for from := 0; from < n; {
					from = int(next.Add(int64(step))) - step
					for i := from; i < min(n, from+step); i++ {
						answers[i] = query(i, &s.buffers[thread])
					}
				}
			})
		}
		group.Wait()
	})
	return reply{took, answers}
}

func sumNeighbors(neighbors []index.Neighbor) (sum uint64) {
	for _, n := range neighbors {
		sum += n.ID
	}
	return sum
}

func sumIDs(ids []uint64) (sum uint64) {
	for _, id := range ids {
		sum += id
	}
	return sum
}
