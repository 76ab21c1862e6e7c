// Package scalar decides what values mean, for the parts of a plan that handle many at
// once: which values are the same, in what order they come, and what they add up to.
package scalar
