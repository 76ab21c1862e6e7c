package importer

import (
	"context"
	"errors"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
)

// maxBitmapKey bounds the memory of isKey. Greater keys have to ascend.
const maxBitmapKey = 1 << 30

var errNotKey = errors.New("the column cannot be the key")

// isKey reads the file to see whether a column has distinct positive integers.
func (f *File) isKey(ctx context.Context, c column) (bool, error) {
	var seen []uint64
	var greatest int64
	_, err := f.each(ctx, "Checking", func(_ uint64, record *dataset.Record) error {
		if record.Fault != "" {
			return nil
		}
		n, isNumber := c.parse(dataset.Trim(record.Field(c.field).Text))
		key, fits := n.Int()
		if !isNumber || !fits || key < 1 || key >= maxBitmapKey && key <= greatest {
			return errNotKey
		}
		if greatest = max(greatest, key); key < maxBitmapKey {
			word, bit := int(key/64), uint64(1)<<(key%64)
			if seen = append(seen, make([]uint64, max(word+1-len(seen), 0))...); seen[word]&bit != 0 {
				return errNotKey
			}
			seen[word] |= bit
		}
		return nil
	})
	if errors.Is(err, errNotKey) {
		return false, nil
	}
	return err == nil, err
}
