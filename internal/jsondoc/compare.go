package jsondoc

import (
	"context"
	"maps"
	"slices"

	"github.com/cockroachdb/apd/v3"
)

// Equal reports whether two values are the same. Numbers are so whatever their types.
func Equal(a, b Value) bool {
	kind := KindOf(a)
	switch {
	case kind != KindOf(b):
		return false
	case kind == KindArray:
		return slices.EqualFunc(a.(Array), b.(Array), Equal)
	case kind == KindObject:
		return maps.EqualFunc(a.(Object), b.(Object), Equal)
	case kind != KindNumber:
		return a == b
	}
	var x, y apd.Decimal
	return exact(&x, a).Cmp(exact(&y, b)) == 0
}

func exact(room *apd.Decimal, number Value) *apd.Decimal {
	switch n := number.(type) {
	case int64:
		room.SetInt64(n)
	case uint64:
		room.Coeff.SetUint64(n)
	case float64:
		_, _ = room.SetFloat64(n) // every double has a decimal
	case *apd.Decimal:
		return n
	}
	return room
}

// Contains is JSON_CONTAINS. Like Overlaps, it may take quadratic time, and gives up when ctx ends.
func Contains(ctx context.Context, whole, part Value) bool {
	switch whole := whole.(type) {
	case Object:
		wanted, ok := part.(Object)
		for key, want := range wanted {
			if member, has := whole[key]; !has || !Contains(ctx, member, want) {
				return false
			}
		}
		return ok
	case Array:
		// An array is sought only among arrays, and anything else at any depth of them.
		return !slices.ContainsFunc(Wrapped(part), func(want Value) bool {
			return ctx.Err() != nil || !slices.ContainsFunc(whole, func(element Value) bool {
				return (KindOf(want) != KindArray || KindOf(element) == KindArray) && Contains(ctx, element, want)
			})
		})
	}
	return Equal(whole, part)
}

// Overlaps is JSON_OVERLAPS.
func Overlaps(ctx context.Context, a, b Value) bool {
	if KindOf(a) != KindObject || KindOf(b) != KindObject {
		return slices.ContainsFunc(Wrapped(a), func(element Value) bool { return ctx.Err() != nil || IsMember(element, b) })
	}
	for key, member := range a.(Object) {
		if other, has := b.(Object)[key]; has && Equal(member, other) {
			return true
		}
	}
	return false
}

// IsMember is v MEMBER OF (array).
func IsMember(v, array Value) bool {
	return slices.ContainsFunc(Wrapped(array), func(element Value) bool { return Equal(v, element) })
}
