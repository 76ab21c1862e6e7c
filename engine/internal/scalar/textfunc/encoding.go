package textfunc

import (
	"cmp"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"hash/crc32"
	"math"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// These spell bytes in ASCII, read them back, or digest them.
func init() {
	define(1, 1, toHex, "hex")
	define(1, 1, unhex, "unhex")
	define(1, 1, toBase64, "to_base64")
	define(1, 1, fromBase64, "from_base64")
	define(1, 1, digest(md5.New), "md5")
	define(1, 1, digest(sha1.New), "sha", "sha1")
	define(2, 2, sha2, "sha2")
	define(1, 1, checksum, "crc32")
}

func isNumber(typ sql.Type) bool { return types.IsNumber(typ) || types.IsBit(typ) || types.IsYear(typ) }

// bitsOf reads an integer as its 64 bits, whether it has a sign or not.
func bitsOf(ctx *sql.Context, e sql.Expression) scalar.Reader[uint64] {
	if typ := e.Type(ctx); types.IsUnsigned(typ) || types.IsBit(typ) {
		return scalar.Read[uint64](ctx, e, types.Uint64)
	}
	read := scalar.Ints(ctx, e)
	return func(ctx *sql.Context, row sql.Row) (uint64, bool, error) {
		n, ok, err := read(ctx, row)
		return uint64(n), ok, err
	}
}

func toHex(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const digitsOfNumber = 16
	a := connectionAlphabet(ctx)
	switch typ := args[0].Type(ctx); {
	case types.IsFloat(typ), types.IsDecimal(typ):
		return a.result(digitsOfNumber, scalar.Apply(scalar.Floats(ctx, args[0]), func(_ *sql.Context, x float64) (any, error) {
			bits := uint64(math.MaxUint64) // for what is out of range at either end
			if x = math.Round(x); x >= 0 && x < 1<<64 {
				bits = uint64(x)
			} else if x < 0 && x > math.MinInt64 {
				bits = uint64(int64(x))
			}
			return fmt.Sprintf("%X", bits), nil
		}))
	case isNumber(typ):
		return a.result(digitsOfNumber, scalar.Apply(bitsOf(ctx, args[0]),
			func(_ *sql.Context, bits uint64) (any, error) { return fmt.Sprintf("%X", bits), nil }))
	}
	return a.result(2*binaryAlphabet.width(ctx, args[0]), scalar.Apply(rawBytes(ctx, args[0]), func(ctx *sql.Context, raw string) (any, error) {
		if err := scalar.CheckSize(ctx, "hex", 2*int64(len(raw))); err != nil {
			return nil, err
		}
		return fmt.Sprintf("%X", raw), nil
	}))
}

func warnOfString(ctx *sql.Context, function, text string) {
	ctx.Warn(1411, "Incorrect string value: '%.128s' for function %s", text, function)
}

func unhex(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return binaryAlphabet.result((binaryAlphabet.width(ctx, args[0])+1)/2, scalar.Apply(scalar.Texts(ctx, args[0]),
		func(ctx *sql.Context, digits string) (any, error) {
			if raw, err := hex.DecodeString("0"[:len(digits)%2] + digits); err == nil {
				return string(raw), nil
			}
			warnOfString(ctx, "unhex", digits)
			return nil, nil
		}))
}

func toBase64(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const bytesInLine = 57
	width := (binaryAlphabet.width(ctx, args[0]) + 2) / 3 * 4
	width += max(width-1, 0) / (bytesInLine / 3 * 4)
	return connectionAlphabet(ctx).result(width, scalar.Apply(rawBytes(ctx, args[0]), func(ctx *sql.Context, raw string) (any, error) {
		var lines []string
		for line := range slices.Chunk([]byte(raw), bytesInLine) {
			lines = append(lines, base64.StdEncoding.EncodeToString(line))
		}
		return joined(ctx, "to_base64", lines, "\n")
	}))
}

func fromBase64(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return binaryAlphabet.result(binaryAlphabet.width(ctx, args[0])*3/4, scalar.Apply(scalar.Texts(ctx, args[0]),
		func(_ *sql.Context, text string) (any, error) {
			if raw, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), "")); err == nil {
				return string(raw), nil
			}
			return nil, nil
		}))
}

func hexDigest(h hash.Hash, raw string) string {
	h.Write([]byte(raw))
	return hex.EncodeToString(h.Sum(nil))
}

func digest(start func() hash.Hash) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return connectionAlphabet(ctx).result(2*int64(start().Size()), scalar.Apply(rawBytes(ctx, args[0]),
			func(_ *sql.Context, raw string) (any, error) { return hexDigest(start(), raw), nil }))
	}
}

var sha2ByBits = map[int64]func() hash.Hash{0: sha256.New, 224: sha256.New224, 256: sha256.New, 384: sha512.New384, 512: sha512.New}

func sha2(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const bitsInDigit = 4
	width := cmp.Or(atMost(ctx, args[1], 512), 256) / bitsInDigit
	return connectionAlphabet(ctx).result(width, scalar.Apply2(rawBytes(ctx, args[0]), scalar.Ints(ctx, args[1]),
		func(ctx *sql.Context, raw string, bits int64) (any, error) {
			if start := sha2ByBits[bits]; start != nil {
				return hexDigest(start(), raw), nil
			}
			ctx.Warn(1583, "Incorrect parameters in the call to native function 'sha2'")
			return nil, nil
		}))
}

func checksum(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return scalar.Binding{Type: types.Uint32, Eval: scalar.Apply(rawBytes(ctx, args[0]),
		func(_ *sql.Context, raw string) (any, error) { return crc32.ChecksumIEEE([]byte(raw)), nil })}, nil
}
