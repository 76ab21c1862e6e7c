package main

import (
	"math"
	"math/rand/v2"
	"slices"
)

// points are entries, or queries, which have no ids.
type points struct {
	dims   int
	coords []float64
	ids    []uint64
}

func (p points) len() int           { return len(p.coords) / p.dims }
func (p points) at(i int) []float64 { return p.coords[i*p.dims:][:p.dims] }

func (p points) slice(from, to int) points {
	return points{p.dims, p.coords[from*p.dims : to*p.dims], p.ids[from:to]}
}

// pick returns the entries at the given positions.
func (p points) pick(positions []int) points {
	picked := points{dims: p.dims}
	for _, i := range positions {
		picked.coords, picked.ids = append(picked.coords, p.at(i)...), append(picked.ids, p.ids[i])
	}
	return picked
}

// sample draws n of the points, with replacement, as queries.
func (p points) sample(r *rand.Rand, n int) points {
	queries := points{dims: p.dims}
	for range n {
		queries.coords = append(queries.coords, p.at(r.IntN(p.len()))...)
	}
	return queries
}

// boxes returns the corners of n cubes. Each is centred on one of the points and
// holds about 0.1% to 10% of them, evenly on a logarithmic scale.
func (p points) boxes(r *rand.Rand, n int) points {
	centers, probes := p.sample(r, n), p.sample(r, min(10_000, p.len()))
	reach := make([]float64, probes.len())
	corners := points{dims: p.dims}
	for i := range n {
		center := centers.at(i)
		for j := range reach {
			reach[j] = 0
			for axis, x := range probes.at(j) {
				reach[j] = max(reach[j], math.Abs(x-center[axis]))
			}
		}
		slices.Sort(reach)
		share := math.Pow(10, -1-2*r.Float64())
		radius := reach[int(share*float64(len(reach)))]
		for _, offset := range []float64{-radius, radius} {
			for _, x := range center {
				corners.coords = append(corners.coords, x+offset)
			}
		}
	}
	return corners
}

// A distribution fills in points one after another.
type distribution struct {
	name  string
	start func(r *rand.Rand, dims int) func(i int, point []float64)
}

// draw returns n points, numbered in order.
func (d distribution) draw(r *rand.Rand, dims, n int) points {
	p := points{dims, make([]float64, n*dims), make([]uint64, n)}
	next := d.start(r, dims)
	for i := range n {
		next(i, p.at(i))
		p.ids[i] = uint64(i)
	}
	return p
}

// independent is a distribution in which a coordinate depends on no other.
func independent(name string, coordinate func(r *rand.Rand, i, axis int) float64) distribution {
	return distribution{name, func(r *rand.Rand, _ int) func(int, []float64) {
		return func(i int, point []float64) {
			for axis := range point {
				point[axis] = coordinate(r, i, axis)
			}
		}
	}}
}

var (
	uniform = independent("uniform", func(r *rand.Rand, _, _ int) float64 { return r.Float64() })
	sorted  = independent("sorted", func(_ *rand.Rand, i, _ int) float64 { return float64(i) })
	gridded = independent("gridded", func(r *rand.Rand, _, _ int) float64 { return float64(r.IntN(100)) })
	piled   = independent("90% pile", func(r *rand.Rand, i, _ int) float64 {
		if i%10 == 0 {
			return r.Float64()
		}
		return 0.5
	})
	collinear = independent("collinear", func(r *rand.Rand, _, axis int) float64 {
		if axis == 0 {
			return r.Float64()
		}
		return 0.5
	})
)

// varden is a random walk of varying density. The walker scatters 100 points in
// a cube around itself and then moves by up to the cube's side. With probability
// 1/1000 it starts afresh anywhere in the unit cube, with a side between 1e-5 and
// 1e-3. One point in 10,000 is uniform noise.
var varden = distribution{"Varden", func(r *rand.Rand, dims int) func(int, []float64) {
	center, side := make([]float64, dims), 0.0
	return func(i int, point []float64) {
		if i%100 == 0 {
			if i == 0 || r.IntN(1000) == 0 {
				fillUniform(r, center)
				side = math.Pow(10, -3-2*r.Float64())
			}
			scatter(r, center, center, 2*side)
		}
		if r.IntN(10_000) == 0 {
			fillUniform(r, point)
		} else {
			scatter(r, point, center, side)
		}
	}
}}

// clusters gives one cluster of the given size after another, each a cube with
// a side between 1e-4 and 1e-2.
func clusters(size int) distribution {
	return distribution{"clusters", func(r *rand.Rand, dims int) func(int, []float64) {
		center, side := make([]float64, dims), 0.0
		return func(i int, point []float64) {
			if i%size == 0 {
				fillUniform(r, center)
				side = math.Pow(10, -2-2*r.Float64())
			}
			scatter(r, point, center, side)
		}
	}}
}

func fillUniform(r *rand.Rand, point []float64) {
	for axis := range point {
		point[axis] = r.Float64()
	}
}

func scatter(r *rand.Rand, point, center []float64, side float64) {
	for axis := range point {
		point[axis] = center[axis] + side*(r.Float64()-0.5)
	}
}
