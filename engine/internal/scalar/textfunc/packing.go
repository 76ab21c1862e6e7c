package textfunc

import (
	"bytes"
	"compress/zlib"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// These compress and encrypt.
func init() {
	define(1, 1, compress, "compress")
	define(1, 1, uncompress, "uncompress")
	define(1, 1, measure(rawBytes, declaredLength), "uncompressed_length")
	define(2, 2, withAES(aes.BlockSize, encrypted), "aes_encrypt")
	define(2, 2, withAES(0, decrypted), "aes_decrypt")
}

// A compressed string is empty, or has its original length and then zlib's stream.
const lengthSize = 4

func declaredLength(packed string) int64 {
	if len(packed) <= lengthSize {
		return 0
	}
	return int64(binary.LittleEndian.Uint32([]byte(packed[:lengthSize])) & (1<<30 - 1))
}

func compress(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const overhead = 32
	return binaryAlphabet.result(binaryAlphabet.width(ctx, args[0])*6/5+overhead, scalar.Apply(rawBytes(ctx, args[0]),
		func(_ *sql.Context, raw string) (any, error) {
			if raw == "" {
				return "", nil
			}
			packed := bytes.NewBuffer(binary.LittleEndian.AppendUint32(nil, uint32(len(raw))))
			w := zlib.NewWriter(packed)
			_, err := io.WriteString(w, raw)
			if err = errors.Join(err, w.Close()); bytes.HasSuffix(packed.Bytes(), []byte(" ")) {
				packed.WriteByte('.') // or a CHAR would drop the space
			}
			return packed.String(), err
		}))
}

func uncompress(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return binaryAlphabet.result(scalar.LongestText, scalar.Apply(rawBytes(ctx, args[0]), func(ctx *sql.Context, packed string) (any, error) {
		length := declaredLength(packed)
		switch {
		case packed == "":
			return "", nil
		case scalar.CheckSize(ctx, "uncompress", length) != nil:
			ctx.Warn(1256, "Uncompressed data size too large; probably, its length was corrupted")
			return nil, nil
		}
		if r, err := zlib.NewReader(strings.NewReader(binaryAlphabet.after(packed, lengthSize))); err == nil {
			if raw, err := io.ReadAll(io.LimitReader(r, length+1)); err == nil && int64(len(raw)) <= length {
				return string(raw), nil
			}
		}
		ctx.Warn(1259, "ZLIB: Input data corrupted")
		return nil, nil
	}))
}

// withAES works in MySQL's default mode, for which the key is folded into 128 bits.
func withAES(growth int64, apply func(cipher.Block, []byte) any) binder {
	const mode = "aes-128-ecb"
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return binaryAlphabet.result(binaryAlphabet.width(ctx, args[0])+growth, scalar.Apply2(rawBytes(ctx, args[0]), rawBytes(ctx, args[1]),
			func(ctx *sql.Context, raw, key string) (any, error) {
				if chosen, err := ctx.GetSessionVariable(ctx, "block_encryption_mode"); err == nil && chosen != mode {
					return nil, mysql.NewSQLError(1235, "42000", "pkdb does not support a block_encryption_mode other than %s", mode)
				}
				var folded [aes.BlockSize]byte
				for i, b := range []byte(key) {
					folded[i%len(folded)] ^= b
				}
				block, err := aes.NewCipher(folded[:])
				if err != nil {
					return nil, err
				}
				return apply(block, []byte(raw)), nil
			}))
	}
}

func encrypted(c cipher.Block, data []byte) any {
	padding := aes.BlockSize - len(data)%aes.BlockSize
	data = append(data, bytes.Repeat([]byte{byte(padding)}, padding)...)
	for block := range slices.Chunk(data, aes.BlockSize) {
		c.Encrypt(block, block)
	}
	return string(data)
}

func decrypted(c cipher.Block, data []byte) any {
	if len(data) == 0 || len(data)%aes.BlockSize != 0 {
		return nil
	}
	for block := range slices.Chunk(data, aes.BlockSize) {
		c.Decrypt(block, block)
	}
	padding := data[len(data)-1]
	data, padded := bytes.CutSuffix(data, bytes.Repeat([]byte{padding}, int(padding)))
	if !padded || padding == 0 || padding > aes.BlockSize {
		return nil
	}
	return string(data)
}
