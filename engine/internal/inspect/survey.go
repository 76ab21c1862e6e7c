package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
	"github.com/pkdb/pkdb/engine/internal/write"
)

// A tableRead is one way in which a plan reads a table.
type tableRead struct {
	at          position
	table       string
	method, key string
	// rows is known only for a full scan or a single row, and otherwise -1.
	rows   int64
	search pushdown.Access
	pushed bool
	// stored is set if it is a stored table that no tree serves.
	stored *backend.Table
	advice string
}

// extra returns what EXPLAIN has under Extra.
func (r *tableRead) extra() string {
	notes := slices.Compact(slices.Clone(r.at.notes))
	if r.pushed {
		notes = append([]string{r.search.Kind.String()}, notes...)
	}
	if r.advice != "" {
		notes = append(notes, "For want of "+r.advice)
	}
	return strings.Join(notes, "; ")
}

// A block is a query block.
type block struct {
	id   int64
	kind string
	// name is that of a derived table.
	name  string
	parts []part
}

// A part of a block is a read, or else a block within it.
type part struct {
	read  *tableRead
	block *block
}

// A position is where a node is: in a block, and under the nodes that left notes.
type position struct {
	*block
	notes []string
}

// A survey lists the reads of a plan, in the order in which EXPLAIN shows them.
type survey struct {
	reads  []*tableRead
	top    *block
	blocks int64
	seen   map[*exec.Subplan]bool
}

func surveyPlan(root exec.Node) *survey {
	s := &survey{top: &block{id: 1, kind: "PRIMARY"}, blocks: 1, seen: map[*exec.Subplan]bool{}}
	if s.visit(root, position{block: s.top}); s.blocks == 1 {
		s.top.kind = "SIMPLE"
	}
	return s
}

func (s *survey) newBlock(outside *block, kind, name string) position {
	s.blocks++
	b := &block{id: s.blocks, kind: kind, name: name}
	outside.parts = append(outside.parts, part{block: b})
	return position{block: b}
}

func (s *survey) add(read tableRead) {
	s.reads, read.at.parts = append(s.reads, &read), append(read.at.parts, part{read: &read})
}

// addSearch adds a node or an expression, if it searches a tree.
func (s *survey) addSearch(candidate fmt.Stringer, alias string, in position) bool {
	if searcher, ok := candidate.(pushdown.Searcher); ok {
		if access, used := searcher.Access(); used {
			s.add(tableRead{in, cmp.Or(alias, access.Table), "range", access.Index, -1, access, true, nil, ""})
			return true
		}
	}
	return false
}

func (s *survey) visit(n exec.Node, in position) {
	kind, name, combines := "SUBQUERY", "", ""
	switch ordinary := pushdown.Ordinary(n).(type) {
	case *exec.Table:
		if !s.addSearch(n, ordinary.Alias, in) {
			s.add(readOf(ordinary, in))
		}
	case *exec.Size:
		s.add(readOf(ordinary.Table, in))
	case *exec.Foreign:
		if !s.addSearch(ordinary.Node, "", in) {
			s.add(tableRead{at: in, table: ordinary.Name, method: "ALL", rows: -1})
		}
	case *exec.JSONTable:
		s.add(tableRead{at: in, table: ordinary.Name, method: "ALL", rows: -1})
	case *exec.Derived:
		kind, name = "DERIVED", ordinary.Name
	case *exec.Union, *exec.Recursion:
		combines = "UNION"
	case *exec.Match:
		combines = strings.ToUpper(ordinary.String())
	case *exec.Filter:
		in.notes = append(slices.Clip(in.notes), "Using where")
	}
	for i, input := range n.Inputs() {
		if i > 0 && combines != "" {
			s.visit(*input, s.newBlock(in.block, combines, ""))
		} else {
			s.visit(*input, in)
		}
	}
	for _, e := range n.Expressions() {
		s.visitExpression(e, position{block: in.block})
	}
	for _, p := range exec.Subplans(n) {
		if !s.seen[p] {
			s.seen[p] = true
			s.visit(p.Root, s.newBlock(in.block, kind, name))
		}
	}
}

func (s *survey) visitExpression(e sql.Expression, in position) {
	s.addSearch(e, "", in)
	for _, child := range e.Children() {
		s.visitExpression(child, in)
	}
}

func readOf(n *exec.Table, in position) tableRead {
	read := tableRead{at: in, table: n.Alias, method: "ALL", rows: -1, stored: n.Table, advice: n.Advice}
	if n.Ranges == nil {
		rows, _, _ := n.Table.RowCount(nil)
		read.rows = int64(rows)
		return read
	}
	read.key = n.Ranges.Index.Name
	switch joined := slices.ContainsFunc(n.Expressions(), exec.ReadsRow); {
	case n.Ranges.Columns == nil:
		read.method = "index"
	case n.Ranges.Unique && joined:
		read.method, read.rows = "eq_ref", 1
	case n.Ranges.Unique:
		read.method, read.rows = "const", 1
	case joined:
		read.method = "ref"
	default:
		read.method = "range"
	}
	return read
}

// Searches names the Pkd nodes of a plan.
func Searches(root exec.Node) (nodes []string) {
	for _, read := range surveyPlan(root).reads {
		if read.pushed {
			nodes = append(nodes, read.search.Kind.String())
		}
	}
	return nodes
}

// Advice returns the statements that would add the trees that a plan lacks.
func Advice(root exec.Node) (statements []string) {
	for _, read := range surveyPlan(root).reads {
		if read.advice != "" && !slices.Contains(statements, read.advice) {
			statements = append(statements, read.advice)
		}
	}
	return statements
}

// ScansToChange reports whether a write finds its rows by reading all of a table that it changes, with no LIMIT.
func ScansToChange(root exec.Node) bool {
	n, ok := root.(*write.Modify)
	if !ok || n.Quota != nil {
		return false
	}
	if _, limited := n.Input.(*exec.Limit); limited {
		return false
	}
	return slices.ContainsFunc(surveyPlan(root).reads, func(r *tableRead) bool {
		return r.at.id == 1 && (r.method == "ALL" || r.method == "index") &&
			slices.ContainsFunc(n.Parts, func(p *write.Part) bool { return p.Table == r.stored })
	})
}
