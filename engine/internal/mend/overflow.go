package mend

import (
	"math/big"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func setInteger(ctx *sql.Context, z *big.Int, v any) bool {
	switch v := v.(type) {
	case uint64:
		z.SetUint64(v)
	case int64:
		z.SetInt64(v)
	case int, int8, int16, int32, uint8, uint16, uint32, bool:
		wide, _, _ := types.Int64.Convert(ctx, v) // they all fit
		z.SetInt64(wide.(int64))
	default:
		return false
	}
	return true
}
