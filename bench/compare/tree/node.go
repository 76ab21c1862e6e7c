// Package tree holds a statement as text with joints, at which it can be pruned.
//
// The tree knows no SQL. Whoever builds one marks what may go, under one rule: a pruning
// may make the statement invalid, which the servers will say, but must never leave a valid
// statement with more than one right answer. A node that stands in two places is pruned in both.
package tree

import (
	"database/sql/driver"
	"fmt"
	"strconv"
	"strings"
)

// A Node is a piece of a statement.
type Node interface {
	render(*renderer) string
}

// Text is written as it is.
type Text string

func (t Text) render(*renderer) string { return string(t) }

type format struct {
	between []string
	parts   []Node
}

// Format puts a part in place of each {} of layout.
func Format(layout string, parts ...Node) Node {
	between := strings.Split(layout, "{}")
	if len(between) != len(parts)+1 {
		panic(fmt.Sprintf("%d parts for %q", len(parts), layout))
	}
	return format{between, parts}
}

func (f format) render(r *renderer) string {
	var text strings.Builder
	for i, part := range f.parts {
		text.WriteString(f.between[i])
		text.WriteString(part.render(r))
	}
	return text.String() + f.between[len(f.parts)]
}

type clause struct {
	lead, separator string
	items           []Node
}

// Clause writes lead and then the items that remain, or nothing if none does.
func Clause[N Node](lead, separator string, items ...N) Node {
	c := clause{lead: lead, separator: separator}
	for _, item := range items {
		c.items = append(c.items, item)
	}
	return c
}

// List separates items with commas.
func List[N Node](items ...N) Node { return Clause("", ", ", items...) }

// Concat writes items one after another.
func Concat(items ...Node) Node { return Clause("", "", items...) }

func (c clause) render(r *renderer) string {
	var texts []string
	for _, item := range c.items {
		if text := item.render(r); text != "" {
			texts = append(texts, text)
		}
	}
	if texts == nil {
		return ""
	}
	return c.lead + strings.Join(texts, c.separator)
}

type suffixed struct{ node, suffix Node }

// Suffixed writes suffix after n, unless n has been left out.
func Suffixed(n, suffix Node) Node { return suffixed{n, suffix} }

func (s suffixed) render(r *renderer) string {
	text := s.node.render(r)
	if text == "" {
		return ""
	}
	return text + s.suffix.render(r)
}

// A Joint is a node with simpler forms that can take its place.
type Joint struct {
	forms  []Node
	chosen int
}

// Either is whole, until it is pruned to one of the simpler nodes.
func Either(whole Node, simpler ...Node) *Joint {
	return &Joint{forms: append([]Node{whole}, simpler...)}
}

// Optional is a node that can be left out.
func Optional(n Node) *Joint { return Either(n, Text("")) }

// Optionals makes each of nodes optional.
func Optionals[N Node](nodes ...N) []*Joint {
	joints := make([]*Joint, len(nodes))
	for i, n := range nodes {
		joints[i] = Optional(n)
	}
	return joints
}

func (j *Joint) render(r *renderer) string {
	if !j.pruned() {
		r.joints = append(r.joints, j)
	}
	return j.forms[j.chosen].render(r)
}

func (j *Joint) pruned() bool { return j.chosen != 0 }

type follower struct {
	leader *Joint
	node   Node
}

// With returns n, to be left out exactly when j is pruned.
func (j *Joint) With(n Node) Node { return follower{j, n} }

func (f follower) render(r *renderer) string {
	if f.leader.pruned() {
		return ""
	}
	return f.node.render(r)
}

// An Ordinal is the position of the item that comes after these, counting those that remain.
type Ordinal []*Joint

func (o Ordinal) render(*renderer) string {
	position := 1
	for _, earlier := range o {
		if !earlier.pruned() {
			position++
		}
	}
	return strconv.Itoa(position)
}

// A Constant is a value as SQL spells it, and as a parameter. With no Arg it is always spelled.
type Constant struct {
	SQL string
	Arg driver.Value
}

// MaxRuns is the most times that one statement is run.
const MaxRuns = 3

// A Literal has a constant for each run of its statement.
type Literal [MaxRuns]Constant

func (l Literal) render(r *renderer) string {
	constant := l[r.run]
	if !r.bind || constant.Arg == nil {
		return constant.SQL
	}
	r.args = append(r.args, constant)
	return "?"
}

type spelled struct{ node Node }

// Spelled keeps the literals of n from becoming parameters. MySQL cannot see that
// two expressions with parameters are the same, as it must for GROUP BY.
func Spelled(n Node) Node { return spelled{n} }

func (s spelled) render(r *renderer) string {
	defer func(bind bool) { r.bind = bind }(r.bind)
	r.bind = false
	return s.node.render(r)
}

// A Dialect is the SQL of one server.
type Dialect int

// The dialects. pkdb's is MySQL 8's.
const (
	Pkdb Dialect = iota
	MariaDB
)

func (d Dialect) String() string { return [...]string{"pkdb", "MariaDB"}[d] }

// Spellings says one thing in each dialect, where MariaDB lacks MySQL's way or gets it wrong.
type Spellings [2]Node

func (s Spellings) render(r *renderer) string { return s[r.dialect].render(r) }

// A renderer carries one pass over a tree, and collects what the pass meets.
type renderer struct {
	dialect Dialect
	run     int
	bind    bool
	args    []Constant
	joints  []*Joint
}
