package jsonpath

import (
	"maps"
	"slices"

	"github.com/pkdb/pkdb/internal/jsondoc"
)

// These take paths without wildcards. Each copies the way to what it changes, and shares
// the rest. A path that leads nowhere changes nothing.

// Replace is JSON_REPLACE.
func (p Path) Replace(doc, v jsondoc.Value) jsondoc.Value {
	return p.update(doc, func(jsondoc.Value) jsondoc.Value { return v })
}

// Set is JSON_SET.
func (p Path) Set(doc, v jsondoc.Value) jsondoc.Value {
	if _, exists := p.First(doc); exists {
		return p.Replace(doc, v)
	}
	return p.Insert(doc, v)
}

// Insert is JSON_INSERT.
func (p Path) Insert(doc, v jsondoc.Value) jsondoc.Value {
	if _, exists := p.First(doc); exists {
		return doc
	}
	return p.updateParent(doc, func(parent jsondoc.Value, last leg) jsondoc.Value {
		if last.kind == cell {
			return last.inserted(jsondoc.Wrapped(parent), v)
		}
		if object, ok := parent.(jsondoc.Object); ok {
			return withMember(object, last.key, v)
		}
		return parent
	})
}

// ArrayAppend is JSON_ARRAY_APPEND.
func (p Path) ArrayAppend(doc, v jsondoc.Value) jsondoc.Value {
	return p.update(doc, func(old jsondoc.Value) jsondoc.Value { return append(slices.Clip(jsondoc.Wrapped(old)), v) })
}

// ArrayInsert is JSON_ARRAY_INSERT, for a path that EndsInCell.
func (p Path) ArrayInsert(doc, v jsondoc.Value) jsondoc.Value {
	return p.updateParent(doc, func(parent jsondoc.Value, last leg) jsondoc.Value {
		if array, ok := parent.(jsondoc.Array); ok {
			return last.inserted(array, v)
		}
		return parent
	})
}

// Remove is JSON_REMOVE, for any path but $.
func (p Path) Remove(doc jsondoc.Value) jsondoc.Value {
	return p.updateParent(doc, func(parent jsondoc.Value, last leg) jsondoc.Value {
		if _, exists := last.child(parent); !exists {
			return parent
		}
		if last.kind == member {
			object := maps.Clone(parent.(jsondoc.Object))
			delete(object, last.key)
			return object
		}
		if array, ok := parent.(jsondoc.Array); ok {
			at := last.from.within(len(array))
			return slices.Delete(slices.Clone(array), at, at+1)
		}
		return parent
	})
}

func (p Path) updateParent(doc jsondoc.Value, change func(parent jsondoc.Value, last leg) jsondoc.Value) jsondoc.Value {
	return p[:len(p)-1].update(doc, func(parent jsondoc.Value) jsondoc.Value { return change(parent, p[len(p)-1]) })
}

func (p Path) update(v jsondoc.Value, change func(jsondoc.Value) jsondoc.Value) jsondoc.Value {
	for i, l := range p {
		child, found := l.child(v)
		switch array, isArray := v.(jsondoc.Array); {
		case !found:
			return v
		case l.kind == member:
			return withMember(v.(jsondoc.Object), l.key, p[i+1:].update(child, change))
		case isArray:
			array = slices.Clone(array)
			array[l.from.within(len(array))] = p[i+1:].update(child, change)
			return array
		}
	}
	return change(v)
}

func withMember(object jsondoc.Object, key string, v jsondoc.Value) jsondoc.Object {
	object = maps.Clone(object)
	object[key] = v
	return object
}

// inserted puts a value at a cell, or at the end of the array that is nearest to it.
func (l leg) inserted(array jsondoc.Array, v jsondoc.Value) jsondoc.Array {
	return slices.Insert(slices.Clip(array), min(max(l.from.within(len(array)), 0), len(array)), v)
}
