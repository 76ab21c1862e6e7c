package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/pkdb/pkdb/index"
)

// A workload makes one trial. Those of a section share a table.
type workload struct {
	section, variant string
	trial            func(scale) *trial
}

func (w workload) name() string { return w.section + "/" + w.variant }

// A scale sizes every workload.
type scale struct {
	n       int // points in a tree
	repeats int
	random  *rand.Rand
}

var (
	ours     = pkdWith("Pkd-tree", threads)
	everyone = []contender{ours, boost, cgal, nanoflann}
)

func workloads() []workload {
	var all []workload
	add := func(section string, f func(scale, distribution, int) *trial, dims int, ds ...distribution) {
		for _, d := range ds {
			all = append(all, workload{section, fmt.Sprintf("%dd-%s", dims, d.name),
				func(s scale) *trial { return f(s, d, dims) }})
		}
	}
	add("operations", operations, 2, uniform, varden)
	add("operations", operations, 3, uniform, varden)
	add("dimensions", operations, 9, uniform, varden)
	add("batches", batchSizes, 3, uniform, varden)
	add("neighbors", neighborCounts, 3, uniform, varden)
	add("window", slidingWindow, 3, varden)
	all = append(all, workload{"clusters", "3d", func(s scale) *trial {
		// CGAL would rebuild everything for each of the thousand batches.
		return arrivingClusters(s, ours, boost, nanoflann)
	}})
	add("degenerate", degenerate, 2, uniform, piled, sorted, collinear, gridded)
	add("threads", threadScaling, 3, uniform, varden)
	add("size", sizeScaling, 2, uniform, varden)
	add("lambda", tuning(variants("λ", index.WithSkeletonHeight, 1, 2, 4, 6, 10)), 3, uniform)
	add("sigma", tuning(variants("σ", index.WithOversampling, 1, 4, 32, 1024)), 3, uniform)
	add("phi", tuning(variants("φ", index.WithLeafSize, 16, 32, 64)), 3, uniform)
	return append(all, workload{"alpha", "3d", func(s scale) *trial {
		return arrivingClusters(s, variants("α", index.WithImbalance, 0.1, 0.2, 0.3, 0.4, 0.49)...)
	}})
}

func variants[T int | float64](symbol string, option func(T) index.Option, values ...T) []contender {
	var all []contender
	for _, v := range values {
		all = append(all, pkdWith(fmt.Sprint(symbol, " = ", v), threads, option(v)))
	}
	return all
}

func newTrial(d distribution, dims int, contenders ...contender) *trial {
	return &trial{data: fmt.Sprintf("%d-D %s", dims, d.name), dims: dims, contenders: contenders}
}

// A churn hands out batches: new entries that continue a distribution, and
// entries of the first tree, in random order, to delete.
type churn struct {
	base, unused points
	doomed       []int
}

func newChurn(s scale, d distribution, dims, spare int) *churn {
	all := d.draw(s.random, dims, s.n+spare)
	return &churn{all.slice(0, s.n), all.slice(s.n, s.n+spare), slices.Clone(s.random.Perm(s.n)[:spare])}
}

// update adds rounds of an insertion and a deletion. No two rounds do the same
// work, so their mean is kept.
func (c *churn) update(t *trial, size, rounds int, note string) {
	share := 100 * float64(size) / float64(c.base.len())
	for range rounds {
		t.add(fmt.Sprintf("insert %.2g%%%s", share, note), mean, request{op: opInsert, points: c.unused.slice(0, size)})
		t.add(fmt.Sprintf("delete %.2g%%%s", share, note), mean, request{op: opDelete, points: c.base.pick(c.doomed[:size])})
		c.unused, c.doomed = c.unused.slice(size, c.unused.len()), c.doomed[size:]
	}
}

// operations is the main comparison. Queries get dearer with the dimension, so
// there are fewer of them.
func operations(s scale, d distribution, dims int) *trial {
	t, c := newTrial(d, dims, everyone...), newChurn(s, d, dims, 2*s.repeats*s.n/100)
	fewer := map[int]int{2: 1, 3: 1, 9: 10}[dims]
	queries, boxes := c.base.sample(s.random, s.n/100/fewer), c.base.boxes(s.random, 1000/fewer)
	t.add("bytes a point", best, request{op: opMemory, points: c.base})
	t.repeat("build", min(s.repeats, 2), request{op: opBuild, points: c.base})
	t.repeat("10-NN", s.repeats, request{opKNN, 10, queries})
	t.repeat("10-NN as a batch", s.repeats, request{opKNNBatch, 10, queries})
	t.repeat("count", s.repeats, request{op: opCount, points: boxes})
	t.repeat("report", s.repeats, request{op: opReport, points: boxes})
	c.update(t, s.n/100, min(s.repeats, 2), ", heap growing")
	t.add("", best, request{op: opGrowHeap})
	c.update(t, s.n/100, s.repeats, "")
	t.repeat("10-NN after updates", min(s.repeats, 2), request{opKNN, 10, queries})
	return t
}

func batchSizes(s scale, d distribution, dims int) *trial {
	t, c := newTrial(d, dims, everyone...), newChurn(s, d, dims, s.n/10+s.repeats*s.n/50)
	t.add("", best, request{op: opBuild, points: c.base})
	t.add("", best, request{op: opGrowHeap})
	for _, divisor := range []int{10_000, 1000, 100} {
		c.update(t, max(1, s.n/divisor), s.repeats, "")
	}
	c.update(t, s.n/10, 1, "")
	t.add("", best, request{opKNN, 10, c.base.sample(s.random, 1000)})
	return t
}

// neighborCounts queries with the tree's own points, and with points of the
// other distribution, which are fewer because some systems take long over them.
func neighborCounts(s scale, d distribution, dims int) *trial {
	t, data := newTrial(d, dims, everyone...), d.draw(s.random, dims, s.n)
	other := uniform
	if d.name == uniform.name {
		other = varden
	}
	t.add("", best, request{op: opBuild, points: data})
	in, out := data.sample(s.random, s.n/100), other.draw(s.random, dims, s.n).sample(s.random, s.n/1000)
	for _, k := range []int{1, 10, 100} {
		t.repeat(fmt.Sprintf("%d-NN", k), s.repeats, request{opKNN, k, in})
		t.repeat(fmt.Sprintf("%d-NN from %s", k, other.name), s.repeats, request{opKNN, k, out})
	}
	return t
}

// slidingWindow replaces a tree of n/5 points, oldest first, in twenty moves.
func slidingWindow(s scale, d distribution, dims int) *trial {
	const moves = 20
	stride := s.n / 5 / moves
	window := stride * moves
	t, stream := newTrial(d, dims, everyone...), d.draw(s.random, dims, 2*window)
	t.add("", best, request{op: opBuild, points: stream.slice(0, window)})
	t.add("", best, request{op: opGrowHeap})
	for from := 0; from < window; from += stride {
		to := from + stride
		t.add("inserts", total, request{op: opInsert, points: stream.slice(window+from, window+to)})
		t.add("deletes", total, request{op: opDelete, points: stream.slice(from, to)})
		t.add("10-NN", total, request{opKNN, 10, stream.slice(to, window+to).sample(s.random, s.n/1000)})
	}
	return t
}

// arrivingClusters grows a tree by a thousand clusters, one to a batch, and
// compares it with a tree built from the same points.
func arrivingClusters(s scale, contenders ...contender) *trial {
	const dims, batches = 3, 1000
	size := s.n / batches
	d := clusters(size)
	t, data := newTrial(d, dims, contenders...), d.draw(s.random, dims, size*batches)
	queries := data.sample(s.random, s.n/100)
	t.add("1,000 batches", total, request{op: opBuild, points: data.slice(0, size)})
	for from := size; from < data.len(); from += size {
		t.add("1,000 batches", total, request{op: opInsert, points: data.slice(from, from+size)})
	}
	t.add("rebuilds a point", best, request{op: opRebuilt})
	t.add("height", best, request{op: opHeight})
	t.repeat("10-NN", s.repeats, request{opKNN, 10, queries})
	t.add("fresh build", best, request{op: opBuild, points: data})
	t.repeat("10-NN, fresh", s.repeats, request{opKNN, 10, queries})
	return t
}

// degenerate measures single-point updates and the height on n/10 points that
// tie or come in order.
func degenerate(s scale, d distribution, dims int) *trial {
	s.n /= 10
	each := s.n / 100
	t, c := newTrial(d, dims, ours), newChurn(s, d, dims, s.repeats*each)
	t.add("", best, request{op: opBuild, points: c.base})
	t.add("height", best, request{op: opHeight})
	t.repeat("10-NN", s.repeats, request{opKNN, 10, c.base.sample(s.random, each)})
	t.add("", best, request{op: opGrowHeap})
	for from := 0; from < c.unused.len(); from += each {
		t.add("single inserts", mean, request{op: opInsertEach, points: c.unused.slice(from, from+each)})
		t.add("single deletes", mean, request{op: opDeleteEach, points: c.base.pick(c.doomed[from : from+each])})
	}
	t.add("", best, request{op: opBuild, points: c.base.slice(0, 0)})
	t.add("", best, request{op: opInsertEach, points: c.base})
	t.add("height if grown point by point", best, request{op: opHeight})
	return t
}

func threadScaling(s scale, d distribution, dims int) *trial {
	t := newTrial(d, dims, pkdWith("1 thread", 1), pkdWith("2 threads", 2))
	t.repeat("build", 2*s.repeats, request{op: opBuild, points: d.draw(s.random, dims, s.n)})
	return t
}

func sizeScaling(s scale, d distribution, dims int) *trial {
	t, data := newTrial(d, dims, ours), d.draw(s.random, dims, 10*s.n)
	t.repeat("build", s.repeats, request{op: opBuild, points: data.slice(0, s.n)})
	t.repeat("build ten times as many", s.repeats, request{op: opBuild, points: data})
	return t
}

// tuning compares settings of one parameter.
func tuning(settings []contender) func(scale, distribution, int) *trial {
	return func(s scale, d distribution, dims int) *trial {
		t, c := newTrial(d, dims, settings...), newChurn(s, d, dims, s.repeats*s.n/100)
		t.repeat("build", s.repeats, request{op: opBuild, points: c.base})
		t.repeat("10-NN", s.repeats, request{opKNN, 10, c.base.sample(s.random, s.n/100)})
		t.repeat("count", s.repeats, request{op: opCount, points: c.base.boxes(s.random, 1000)})
		t.add("", best, request{op: opGrowHeap})
		c.update(t, s.n/100, s.repeats, "")
		return t
	}
}
