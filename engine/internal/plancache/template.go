package plancache

import (
	"encoding/binary"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

const (
	// maxPlans is how many combinations of kinds and pinned values a template keeps.
	maxPlans = 8
	// patience is how many executions miss, once that many are kept, before one
	// replaces the oldest. It bounds the waste when a pinned value keeps changing.
	patience = 8
	// maxKeyLen keeps long pinned values out of the cache.
	maxKeyLen = 4096
)

// A Template holds the plans of one statement. It belongs to one session, which
// must drop it when anything that planning reads has changed.
type Template struct {
	roles []role
	// lifted is the text with question marks, unless the statement was prepared.
	lifted string
	// headings are the result columns whose names hold open placeholders.
	headings []heading
	// repeatable lists the placeholders of expressions that a query may have to repeat exactly,
	// as GROUP BY does those of the select list. Equal values among them share a parameter.
	repeatable []int

	// plans is oldest first.
	plans  []*Plan
	misses int

	// values backs the parameters of all the plans. key is scratch space.
	values   []value
	key      []byte
	textType sql.Type
}

// A heading is the lifted text of a result column that has no alias, and the index of its first placeholder.
type heading struct {
	text  string
	first int
}

// twinOf returns the first placeholder with which the one at i shares its parameter, or i.
func (t *Template) twinOf(i int, args []Arg) int {
	if at, found := slices.BinarySearch(t.repeatable, i); found {
		for _, j := range t.repeatable[:at] {
			if t.roles[j] == t.roles[i] && args[j].Text == args[i].Text && args[j].Type == args[i].Type {
				return j
			}
		}
	}
	return i
}

// Find sets the parameters to args and returns the plan for them, or nil if the
// statement is to be planned afresh. It calls build to fill in a plan that is new.
// Call Release after the run, whatever Find returned.
func (t *Template) Find(ctx *sql.Context, args []Arg, build func(*Plan) bool) *Plan {
	if !t.load(ctx, args) {
		return nil
	}
	at := slices.IndexFunc(t.plans, func(p *Plan) bool { return p.key == string(t.key) })
	if at >= 0 && t.plans[at].usable && t.plans[at].Outgrown(ctx) {
		at, t.plans = -1, slices.Delete(t.plans, at, at+1)
	}
	if at < 0 {
		if len(t.plans) == maxPlans {
			if t.misses++; t.misses%patience != 0 {
				return nil
			}
			t.plans = slices.Delete(t.plans, 0, 1)
		}
		p := &Plan{template: t, key: string(t.key)}
		p.usable = build(p)
		at, t.plans = len(t.plans), append(t.plans, p)
	}
	if p := t.plans[at]; p.usable {
		return p
	}
	return nil
}

// Release lets go of the values of the last run, which may be large.
func (t *Template) Release() { clear(t.values) }

// load converts the arguments, and makes the key of their plan.
func (t *Template) load(ctx *sql.Context, args []Arg) bool {
	if t.values == nil {
		t.values, t.textType = make([]value, len(t.roles)), types.CreateLongText(ctx.GetCollation())
	}
	if t.key = t.key[:0]; len(args) != len(t.roles) {
		return false
	}
	for i, arg := range args {
		if t.roles[i] == pinned {
			written := arg.source + arg.remark
			if t.lifted == "" {
				written = arg.Text
			}
			if len(t.key)+len(written) > maxKeyLen {
				return false
			}
			t.key = binary.AppendUvarint(binary.AppendUvarint(t.key, uint64(arg.Type)), uint64(len(written)))
			t.key = append(t.key, written...)
			continue
		}
		v, ok := arg.value(t.textType)
		if t.roles[i] != free {
			t.key = append(t.key, byte(v.kind))
		}
		if d, isDecimal := v.v.(*apd.Decimal); isDecimal && ok && t.roles[i] == scaled {
			const mostWhole = 4 // which is room for any coordinate
			digits := scalar.Number{Kind: scalar.KindDecimal, Whole: max(int(d.NumDigits())+int(d.Exponent), mostWhole), Scale: -int(d.Exponent)}
			v.typ, t.key = digits.Type(), append(t.key, byte(digits.Whole), byte(digits.Scale))
		}
		t.values[i] = v
		if !ok {
			return false
		}
	}
	for _, i := range t.repeatable {
		t.key = binary.AppendUvarint(t.key, uint64(t.twinOf(i, args)))
	}
	return true
}
