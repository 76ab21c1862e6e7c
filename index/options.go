package index

import (
	"fmt"
	"runtime"
)

// MaxDims is the largest number of dimensions that a tree can have.
const MaxDims = 16

const (
	maxSkeletonHeight = 10
	maxLeafSize       = 1024
	maxOversampling   = 1024
)

// params are the settings that all versions of a tree share.
type params struct {
	dims           int
	skeletonHeight int     // λ
	leafSize       int     // φ
	oversampling   int     // σ
	imbalance      float64 // α
	parallelism    int
}

// An Option sets a parameter of a tree and of every version derived from it.
// Parameters affect speed and memory, never answers.
type Option func(*params)

// WithSkeletonHeight sets λ, the number of levels that entries descend in one
// round of sieving: 1 to 10, by default 6.
func WithSkeletonHeight(levels int) Option {
	return func(p *params) { p.skeletonHeight = levels }
}

// WithLeafSize sets φ, the most entries that a leaf holds: 1 to 1024, by
// default 64. No leaf has room for more than 64, so a larger value acts as that.
func WithLeafSize(entries int) Option {
	return func(p *params) { p.leafSize = entries }
}

// WithOversampling sets σ, the number of samples drawn for each bucket of a
// skeleton: 1 to 1024, by default 32.
func WithOversampling(samples int) Option {
	return func(p *params) { p.oversampling = samples }
}

// WithImbalance sets α: a subtree is rebuilt when one child would hold more
// than 0.5+α of its entries. It lies strictly between 0 and 0.5, and is 0.3 by
// default.
func WithImbalance(alpha float64) Option {
	return func(p *params) { p.imbalance = alpha }
}

// WithParallelism sets how many goroutines may work on one batch at a time.
// The default, 0, stands for GOMAXPROCS.
func WithParallelism(n int) Option {
	return func(p *params) { p.parallelism = n }
}

func newParams(dims int, opts []Option) (*params, error) {
	p := &params{dims: dims, skeletonHeight: 6, leafSize: 64, oversampling: 32, imbalance: 0.3}
	for _, set := range opts {
		set(p)
	}
	switch {
	case p.dims < 1 || p.dims > MaxDims:
		return nil, fmt.Errorf("index: %d dimensions is outside 1..%d", p.dims, MaxDims)
	case p.skeletonHeight < 1 || p.skeletonHeight > maxSkeletonHeight:
		return nil, fmt.Errorf("index: skeleton height %d is outside 1..%d", p.skeletonHeight, maxSkeletonHeight)
	case p.leafSize < 1 || p.leafSize > maxLeafSize:
		return nil, fmt.Errorf("index: leaf size %d is outside 1..%d", p.leafSize, maxLeafSize)
	case p.oversampling < 1 || p.oversampling > maxOversampling:
		return nil, fmt.Errorf("index: oversampling %d is outside 1..%d", p.oversampling, maxOversampling)
	case !(p.imbalance > 0 && p.imbalance < 0.5):
		return nil, fmt.Errorf("index: imbalance %v is not strictly between 0 and 0.5", p.imbalance)
	case p.parallelism < 0:
		return nil, fmt.Errorf("index: parallelism %d is negative; 0 stands for GOMAXPROCS", p.parallelism)
	}
	p.leafSize = min(p.leafSize, maxSlots)
	return p, nil
}

func (p *params) threads() int {
	if p.parallelism == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return p.parallelism
}

// balanced reports whether siblings of these sizes are in weight balance. An
// exact median is, however small α may be; an empty sibling of a larger one
// never is.
func (p *params) balanced(left, right int) bool {
	excess := max(left-right, right-left)
	return excess <= 1 || float64(excess) <= 2*p.imbalance*float64(left+right)
}

// boxed reports whether a subtree of this size carries a bounding box. Boxes
// cut off empty space that splitting planes cannot, but on the lowest levels,
// where most nodes are, reading one costs more than it saves.
func (p *params) boxed(size int) bool { return size > 4*p.leafSize }

// sieveMin is the size from which a batch is worth sieving: twice the sample
// of a full skeleton.
func (p *params) sieveMin() int { return 2 * p.oversampling << p.skeletonHeight }
