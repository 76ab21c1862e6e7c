package shell

import (
	"fmt"
	"strconv"

	"github.com/pkdb/pkdb/internal/geoval"
)

// A cell scans a value as the text that the server sent, or nil for NULL. The
// driver parses numbers, which database/sql would spell again as 1e+06.
type cell []byte

// Scan implements sql.Scanner.
func (c *cell) Scan(value any) error {
	text := (*c)[:0]
	if text == nil {
		text = []byte{}
	}
	switch v := value.(type) {
	case nil:
		*c = nil
	case []byte:
		*c = append(text, v...)
	case int64:
		*c = strconv.AppendInt(text, v, 10)
	case uint64:
		*c = strconv.AppendUint(text, v, 10)
	case float64:
		*c = geoval.AppendDouble(text, v)
	case float32:
		shortest, err := strconv.ParseFloat(strconv.FormatFloat(float64(v), 'g', -1, 32), 64)
		*c = geoval.AppendDouble(text, shortest)
		return err
	default:
		return fmt.Errorf("the driver returned a %T", value)
	}
	return nil
}
