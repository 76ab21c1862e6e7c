// Package family generates statements, in families that each aim at one part of a planner.
//
// Every statement has one right answer, and still has after any pruning of its tree:
//
//  1. LIMIT, and a window that depends on the order of its rows, come only under a total order.
//  2. A string that stands for all those equal to it, as a group's key does, is marked loose.
//     It is compared without case, and never reaches BINARY or one of the round's tables.
//  3. A scalar subquery has at most one row, since the plan decides whether more are noticed.
//  4. Like is compared with like, and expressions stay plain.
package family

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A Family is a way to make statements.
type Family struct {
	Name   string
	weight int
	draw   func(*generator) *tree.Statement
}

// All is every family, with its share of the statements.
var All = []Family{
	{"filter", 10, filter},
	{"order", 6, order},
	{"join", 16, join},
	{"derived", 7, derived},
	{"cte", 4, cte},
	{"subquery", 14, subquery},
	{"group", 11, group},
	{"window", 6, window},
	{"set", 5, set},
	{"names", 3, shadows.draw},
	{"django", 2, django.draw},
	{"rails", 2, rails.draw},
	{"laravel", 2, laravel.draw},
	{"wordpress", 2, wordPress.draw},
	{"insert", 4, insert},
	{"upsert", 4, upsert},
	{"update", 5, update},
	{"delete", 2, deletion},
	{"create", 1, create},
	{"merge", 3, merges.draw},
	{"nest", 3, nests.draw},
	{"index", 3, ranges.draw},
	{"frame", 2, frames.draw},
	{"variable", 1, variables.draw},
	{"twin", 2, twins.draw},
	{"through", 1, through.draw},
	{"cascade", 1, cascades.draw},
	{"trigger", 1, triggers.draw},
	{"routine", 1, routines.draw},
	{"session", 1, sessions.draw},
	{"alter", 1, alterations.draw},
}

// Names returns the name of each of families.
func Names(families []Family) (list []string) {
	for _, f := range families {
		list = append(list, f.Name)
	}
	return list
}

// Named returns the families in a list of names with commas, or all of them if it is empty.
func Named(list string) ([]Family, error) {
	if list == "" {
		return All, nil
	}
	wanted := strings.Split(list, ",")
	for _, name := range wanted {
		if !slices.Contains(Names(All), name) {
			return nil, fmt.Errorf("there is no family %q; choose among %s", name, strings.Join(Names(All), ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(All), func(f Family) bool { return !slices.Contains(wanted, f.Name) }), nil
}

// Draw returns a statement for db from one of families, and the name of that one.
func Draw(r *rand.Rand, db *schema.Database, families []Family) (string, *tree.Statement) {
	var lots []Family
	for _, f := range families {
		lots = append(lots, slices.Repeat([]Family{f}, f.weight)...)
	}
	g := &generator{Rand: r, db: db, avoided: []*schema.Table{db.Table(schema.Audit)}}
	f := pick(g, lots...)
	s := f.draw(g)
	s.Prepared = g.chance(25)
	if g.chance(20) && !s.IsScript {
		s.Repeats = 1 + g.IntN(tree.MaxRuns-1)
	}
	return f.Name, s
}
