package jsondoc

import (
	"maps"
	"slices"
)

// Merged is JSON_MERGE_PRESERVE.
func Merged(a, b Value) Value {
	if KindOf(a) != KindObject || KindOf(b) != KindObject {
		return append(slices.Clip(Wrapped(a)), Wrapped(b)...)
	}
	merged := maps.Clone(a.(Object))
	for key, member := range b.(Object) {
		if earlier, has := merged[key]; has {
			member = Merged(earlier, member)
		}
		merged[key] = member
	}
	return merged
}

// Patched is JSON_MERGE_PATCH, which follows RFC 7396.
func Patched(target, patch Value) Value {
	changes, ok := patch.(Object)
	if !ok {
		return patch
	}
	patched := Object{}
	if members, ok := target.(Object); ok {
		maps.Copy(patched, members)
	}
	for key, change := range changes {
		if change == nil {
			delete(patched, key)
		} else {
			patched[key] = Patched(patched[key], change)
		}
	}
	return patched
}
