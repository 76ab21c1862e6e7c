package joins

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// Costs are in rows scanned. Only the number of rows with one key is sampled, and the rest are guesses.
const (
	// scanCost is for starting a scan. It makes a small table be planned as a larger one is.
	scanCost = 100
	seekCost = 4
	// fetchCost is for a row that is found through an index entry.
	fetchCost = 3

	// sortPenalty is a factor for having to make and sort all rows, where the first few would do.
	sortPenalty = 2

	worthSampling  = 1000
	typicalRuns    = 100
	typicalPage    = 10
	typicalMatches = 10
	// A condition keeps this share of the rows, and a tree finds this share.
	conditionShare = 0.3
	treeShare      = 0.01
)

// A way is how a step finds the rows of its source.
type way struct {
	ranges *exec.Ranges
	either []*exec.Ranges
	// leads says that it is the block's first table, and ordered that the block's rows
	// then come as they are wanted.
	leads, ordered bool
	// held says that the rows that pass the local terms are kept, by their keys if any.
	// patient puts that off until the second run.
	held, patient bool
	local         []term
	keys, probes  []sql.Expression
	orders        []scalar.Order
}

// choose finds the cheapest way for a step that runs so many times.
func (p *planner) choose(st *step, known set, runs float64, leads bool) {
	source, own := st.item.Source, p.tables(st.item)
	st.leads = leads
	direct := p.bestPath(st.item, st.terms, own, leads)
	st.ranges, st.either, st.ordered = direct.ranges, direct.either, direct.ordered
	kept := func(found float64, untested int) float64 { return found * math.Pow(conditionShare, float64(untested)) }
	each, cost := kept(direct.rows, len(st.terms)-direct.used), direct.cost
	byTree, sorts := p.treeServes(st, known)
	if byTree && source.Rows*treeShare+seekCost < cost {
		each, cost = min(each, source.Rows*treeShare), source.Rows*treeShare+seekCost
	}
	if sorts || leads && p.FewWanted && (p.Order == nil || st.ordered) {
		share := min(typicalPage/max(each, 1), 1)
		if each, cost = each*share, cost*share; sorts {
			cost = min(cost, seekCost)
		}
		if leads && p.Within == nil {
			st.share = share
		}
	}
	st.rows, st.cost = runs*each, runs*cost

	_, changes := source.Node.(*exec.LastRound)
	table, _ := source.Node.(*exec.Table)
	if p.Plain || changes || byTree || sorts || leads && !p.Repeats || p.reads(source.Node.Expressions()...) != 0 ||
		table != nil && table.Table.Locking() && (direct.ranges != nil || direct.either != nil) {
		return
	}
	w, others := p.holding(st, own)
	fill := p.bestPath(st.item, w.local, own, false)
	each = kept(fill.rows, len(w.local)-fill.used)
	if direct.used > len(w.keys)+len(w.local) || leads && direct.used > fill.used {
		return // the index narrows the rows further than a key would, or the runs are a mere guess
	}
	if w.keys != nil && direct.used > fill.used {
		each = min(each, max(direct.rows, typicalMatches))
	} else if w.keys != nil {
		each = min(each, typicalMatches)
	}
	// What is not a stored table may be dear to read again, or give other rows.
	cost = fill.cost + fill.rows + runs*(1+each)
	worthwhile := (cost < st.cost || table == nil) && (!leads || w.keys != nil)
	// The number of runs is a guess, and a scan in each of many would be ruinous.
	if w.patient = leads || !worthwhile; worthwhile || w.keys != nil && direct.ranges == nil && direct.either == nil {
		w.ranges, w.either, w.leads = fill.ranges, fill.either, leads
		st.way, st.terms, st.cost = w, others, cost
		st.rows = min(st.rows, runs*kept(each, len(others)-len(w.keys)))
	}
}

// holding returns the way that reads a step's source once, and the terms left for each run.
func (p *planner) holding(st *step, own set) (w way, others []term) {
	w.held = true
	for _, t := range st.terms {
		if t.reads.within(own) && !t.outer && !t.volatile {
			w.local = append(w.local, t)
			continue
		}
		others = append(others, t)
		name, sides := scalar.Called(t.Expression)
		if name != "=" || t.volatile {
			continue
		}
		c, err := scalar.Common(p.ctx, name, sides...)
		for i, key := range sides {
			if err == nil && p.reads(key) == own && !p.takesArguments(key) && p.reads(sides[1-i])&own == 0 {
				w.keys, w.probes, w.orders = append(w.keys, c.Operand(p.ctx, i)), append(w.probes, c.Operand(p.ctx, 1-i)), append(w.orders, c.Order)
			}
		}
	}
	return w, others
}

// treeServes reports whether push-down could find a step's rows in a Pkd-tree, afresh for
// each run, and whether it could yield the first few in the wanted order.
func (p *planner) treeServes(st *step, known set) (finds, sorts bool) {
	table, ok := st.item.Source.Node.(*exec.Table)
	if !ok || p.Plain || len(p.owners) == st.item.To-st.item.From && !p.Repeats {
		return false, false // with one table that is read once, there is nothing to decide
	}
	frame := make(bound.Frame, len(p.owners))
	for place, owner := range p.owners {
		frame[place] = bound.Slot{Known: owner.within(known), Stored: st.item.Has(place), Column: place - st.item.From}
	}
	// Each run can find its own first few if it has a partition to itself, or the whole block.
	ranks := st.leads && p.reads(p.Within...).within(p.tables(st.item)) || p.Within != nil && p.reads(p.Within...).within(known)
	for _, index := range table.Table.Definition().Trees() {
		compiler := bound.NewCompiler(p.ctx, table, index)
		narrows := func(t term) bool {
			e := compiler.Condition(bound.Term{Expr: t.Expression, Frame: frame})
			return e.Selective && (e.Probes || t.outer || st.leads && !p.Repeats)
		}
		finds = finds || slices.ContainsFunc(st.terms, narrows) ||
			st.leads && slices.ContainsFunc(p.Later, func(e sql.Expression) bool { return narrows(term{Expression: e}) })
		if ranks && !sorts {
			_, key := compiler.Order(frame.Terms(p.Ranked.Expressions()))
			sorts = key != nil
		}
	}
	return finds, sorts
}
