package storage

import (
	"context"
	"fmt"
)

// An indexBuilder makes the entries and trees of some indexes from a stream of
// rows.
type indexBuilder struct {
	def   *Table
	draft *draft
	keyed map[*Index]*sorter
	// trees, beds and placed go together. Rows wait in a placement until there are enough to hand over.
	trees  []*Index
	beds   []*seedbed
	placed []placement
	key    []byte
	added  int
}

// frugalRows is the number from which a table's garbage is worth collecting early.
const frugalRows = 1 << 20

func (t *Txn) newIndexBuilder(def *Table, keyed, trees []*Index) (*indexBuilder, error) {
	b := &indexBuilder{def: def, draft: t.draft, trees: trees, placed: make([]placement, len(trees))}
	for _, ix := range keyed {
		put(&b.keyed, ix, &sorter{store: t.store, index: ix, writers: &t.draft.writers})
	}
	for _, ix := range trees {
		bed, err := newSeedbed(def.Dims(ix), t.store.opts.Tree)
		if err != nil {
			return nil, b.explain(ix, err)
		}
		b.beds = append(b.beds, bed)
	}
	return b, nil
}

func (b *indexBuilder) explain(ix *Index, err error) error {
	return fmt.Errorf("building index %s of %s: %w", ix.Name, b.def, err)
}

// imageOf decodes a stored row only if an index needs its values.
func (b *indexBuilder) imageOf(id uint64, data []byte) (row image, err error) {
	if row.data = data; len(b.keyed) > 0 {
		row.values, err = b.def.decodeRow(id, data)
	}
	return row, err
}

func (b *indexBuilder) add(ctx context.Context, id uint64, row image) error {
	if b.added++; b.added%1024 == 0 && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	for _, ix := range b.def.keyed {
		if s := b.keyed[ix]; s != nil {
			b.key = b.def.appendEntry(b.key[:0], ix, row, id)
			uniqueLen := len(b.key)
			if ix.constrains(row.values) {
				uniqueLen -= idLen
			}
			if err := s.add(b.key, nil, uniqueLen); err != nil {
				return err
			}
		}
	}
	for i, ix := range b.trees {
		if err := b.placed[i].add(b.def, ix, id, row.data); err != nil {
			return err
		}
	}
	if b.added == frugalRows && b.trees != nil && b.draft.garbage == nil {
		b.draft.garbage = startPacer(leastGrowth)
		b.draft.garbage.hold()
	}
	if b.added%handOverRows == 0 {
		return b.handOver()
	}
	return nil
}

func (b *indexBuilder) handOver() error {
	for i, ix := range b.trees {
		if err := b.beds[i].take(&b.placed[i]); err != nil {
			return b.explain(ix, err)
		}
	}
	return nil
}

// finish stores the remaining entries and puts the trees in state.
func (b *indexBuilder) finish(state *tableState) error {
	for _, ix := range b.def.keyed {
		if s := b.keyed[ix]; s != nil {
			if err := s.flush(); err != nil {
				return err
			}
		}
	}
	if err := b.handOver(); err != nil {
		return err
	}
	for i, ix := range b.trees {
		put(&state.trees, ix.id, b.beds[i].build())
	}
	return nil
}
