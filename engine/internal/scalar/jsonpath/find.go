package jsonpath

import (
	"slices"

	"github.com/pkdb/pkdb/internal/jsondoc"
)

// First returns the first value that a path matches.
func (p Path) First(v jsondoc.Value) (_ jsondoc.Value, found bool) {
	if p.MatchesMany() {
		if all := p.All(v); len(all) > 0 {
			return all[0], true
		}
		return nil, false
	}
	for _, l := range p {
		if v, found = l.child(v); !found {
			return nil, false
		}
	}
	return v, true
}

// child follows a leg that matches at most one value.
func (l leg) child(v jsondoc.Value) (_ jsondoc.Value, found bool) {
	if l.kind == member {
		object, _ := v.(jsondoc.Object)
		v, found = object[l.key]
		return v, found
	}
	array := jsondoc.Wrapped(v)
	if at := l.from.within(len(array)); at >= 0 && at < len(array) {
		return array[at], true
	}
	return nil, false
}

// All returns the values that a path matches, each place once.
func (p Path) All(v jsondoc.Value) jsondoc.Array {
	var values jsondoc.Array
	for _, n := range p.seek(&node{value: v}) {
		values = append(values, n.value)
	}
	return values
}

// Search returns the paths of the strings that a test accepts, at or under any of some paths.
func Search(v jsondoc.Value, under []Path, accepts func(string) bool) (found []Path) {
	root, seen := &node{value: v}, map[*node]bool{}
	for _, p := range under {
		for _, n := range append(slices.Clip(p), leg{kind: anyDepth}).seek(root) {
			if text, ok := n.value.(string); ok && !seen[n] && accepts(text) {
				seen[n], found = true, append(found, n.path())
			}
		}
	}
	return found
}

// A node is a place in a value. Values have no identity, and ** can reach one in many ways.
type node struct {
	value    jsondoc.Value
	parent   *node
	step     leg
	children []*node
	// reached is the set that it was last put in.
	reached *nodeSet
}

func (n *node) path() Path {
	var p Path
	for ; n.parent != nil; n = n.parent {
		p = append(p, n.step)
	}
	slices.Reverse(p)
	return p
}

func (n *node) parts() []*node {
	if n.children != nil {
		return n.children
	}
	switch v := n.value.(type) {
	case jsondoc.Array:
		for i, element := range v {
			at := index{offset: i}
			n.children = append(n.children, &node{value: element, parent: n, step: leg{kind: cell, from: at, to: at}})
		}
	case jsondoc.Object:
		for _, key := range jsondoc.Keys(v) {
			n.children = append(n.children, &node{value: v[key], parent: n, step: leg{kind: member, key: key}})
		}
	}
	return n.children
}

type nodeSet struct{ nodes []*node }

func (s *nodeSet) add(nodes ...*node) {
	for _, n := range nodes {
		if n.reached != s {
			n.reached, s.nodes = s, append(s.nodes, n)
		}
	}
}

func (s *nodeSet) addTree(n *node) {
	if n.reached != s {
		s.add(n)
		for _, part := range n.parts() {
			s.addTree(part)
		}
	}
}

func (p Path) seek(root *node) []*node {
	nodes := []*node{root}
	for _, l := range p {
		next := &nodeSet{}
		for _, n := range nodes {
			l.follow(n, next)
		}
		nodes = next.nodes
	}
	return nodes
}

func (l leg) follow(n *node, into *nodeSet) {
	switch kind := jsondoc.KindOf(n.value); {
	case l.kind == anyDepth:
		into.addTree(n)
	case l.kind == allMembers && kind == jsondoc.KindObject, l.kind == allCells && kind == jsondoc.KindArray:
		into.add(n.parts()...)
	case l.kind == member && kind == jsondoc.KindObject:
		if i := slices.IndexFunc(n.parts(), func(part *node) bool { return part.step.key == l.key }); i >= 0 {
			into.add(n.children[i])
		}
	case l.kind == cell, l.kind == cellRange:
		cells := []*node{n}
		if kind == jsondoc.KindArray {
			cells = n.parts()
		}
		if from, to := max(l.from.within(len(cells)), 0), min(l.to.within(len(cells))+1, len(cells)); from < to {
			into.add(cells[from:to]...)
		}
	}
}
