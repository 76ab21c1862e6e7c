package textfunc

import (
	"encoding/hex"
	"fmt"
	"math"
	"net/netip"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// These go between the text and the bytes of IP addresses and of UUIDs.
func init() {
	define(1, 1, inetAton, "inet_aton")
	define(1, 1, inetNtoa, "inet_ntoa")
	define(1, 1, inet6Aton, "inet6_aton")
	define(1, 1, inet6Ntoa, "inet6_ntoa")
	define(1, 1, test(func(text string) bool { return parseAddress(text).Is4() }), "is_ipv4")
	define(1, 1, test(func(text string) bool { return parseAddress(text).Is6() }), "is_ipv6")
	define(1, 1, test(func(raw string) bool { return addressOf(raw).Is4In6() }), "is_ipv4_mapped")
	define(1, 1, test(func(raw string) bool { return isCompatible(addressOf(raw)) }), "is_ipv4_compat")
	define(1, 1, test(func(text string) bool { return parseUUID(text) != "" }), "is_uuid")
	define(1, 2, uuidToBin, "uuid_to_bin")
	define(1, 2, binToUUID, "bin_to_uuid")
}

func test(holds func(string) bool) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return scalar.Binding{Type: types.Boolean, Eval: scalar.Apply(scalar.Texts(ctx, args[0]),
			func(_ *sql.Context, text string) (any, error) { return holds(text), nil })}, nil
	}
}

// octets returns nil unless a text is up to four numbers with points between them.
func octets(text string) (numbers []byte) {
	for part := range strings.SplitSeq(text, ".") {
		n, err := strconv.ParseUint(part, 10, 8)
		if err != nil || len(numbers) == 4 {
			return nil
		}
		numbers = append(numbers, byte(n))
	}
	return numbers
}

func addressOf(raw string) netip.Addr {
	address, _ := netip.AddrFromSlice([]byte(raw))
	return address
}

// parseAddress differs from package netip in taking leading zeros, and no zone.
func parseAddress(text string) netip.Addr {
	if address, err := netip.ParseAddr(text); err == nil && address.Zone() == "" {
		return address
	}
	return addressOf(string(octets(text)))
}

// isCompatible reports whether an address is of the form ::1.2.3.4.
func isCompatible(address netip.Addr) bool {
	raw := string(address.AsSlice())
	return address.Is6() && strings.Trim(raw[:12], "\x00") == "" && bigEndian(raw[12:]) > 1
}

func inetAton(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return scalar.Binding{Type: types.Uint64, Nulls: scalar.NullAtTimes, Eval: scalar.Apply(scalar.Texts(ctx, args[0]),
		func(ctx *sql.Context, text string) (any, error) {
			numbers := octets(text)
			if numbers == nil {
				warnOfString(ctx, "inet_aton", text)
				return nil, nil
			}
			var whole [4]byte // 127.1 is 127.0.0.1
			last := len(numbers) - 1
			copy(whole[:], numbers[:last])
			whole[3] = numbers[last]
			return uint64(bigEndian(string(whole[:]))), nil
		})}, nil
}

func inetNtoa(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const width = 31
	return connectionAlphabet(ctx).result(width, scalar.Apply(bitsOf(ctx, args[0]), func(_ *sql.Context, n uint64) (any, error) {
		if n > math.MaxUint32 {
			return nil, nil
		}
		return netip.AddrFrom4([4]byte{byte(n >> 24), byte(n >> 16), byte(n >> 8), byte(n)}).String(), nil
	}))
}

func inet6Aton(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const width = 16
	return binaryAlphabet.result(width, scalar.Apply(scalar.Texts(ctx, args[0]), func(ctx *sql.Context, text string) (any, error) {
		if address := parseAddress(text); address.IsValid() {
			return string(address.AsSlice()), nil
		}
		warnOfString(ctx, "inet6_aton", text)
		return nil, nil
	}))
}

func inet6Ntoa(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const width = 39
	isBinary := types.IsBinaryType(args[0].Type(ctx))
	return connectionAlphabet(ctx).result(width, scalar.Apply(scalar.Texts(ctx, args[0]), func(ctx *sql.Context, raw string) (any, error) {
		switch address := addressOf(raw); {
		case !isBinary || !address.IsValid():
			warnOfString(ctx, "inet6_ntoa", raw)
			return nil, nil
		case isCompatible(address) && raw[12:14] != "\x00\x00":
			return "::" + addressOf(raw[12:]).String(), nil
		default:
			return address.String(), nil
		}
	}))
}

const uuidSize, uuidWidth = 16, 36

// parseUUID returns nothing for a text that is no UUID.
func parseUUID(text string) string {
	if len(text) == uuidWidth+2 && text[0] == '{' && text[uuidWidth+1] == '}' {
		text = text[1 : uuidWidth+1]
	}
	if len(text) == uuidWidth && text[8] == '-' && text[13] == '-' && text[18] == '-' && text[23] == '-' {
		text = strings.ReplaceAll(text, "-", "")
	}
	if raw, err := hex.DecodeString(text); err == nil && len(raw) == uuidSize {
		return string(raw)
	}
	return ""
}

// withUUID binds a function whose second argument asks for the time's high part to come
// first, so that the bytes sort by time. NULL there does not.
func withUUID(ctx *sql.Context, args []sql.Expression, function string, convert func(given string, swap bool) string) scalar.Evaluator {
	flag := optional(ctx, args, 1, scalar.Truths, false)
	swaps := func(ctx *sql.Context, row sql.Row) (bool, bool, error) {
		swap, _, err := flag(ctx, row)
		return swap, err == nil, err
	}
	return scalar.Apply2(scalar.Texts(ctx, args[0]), swaps, func(_ *sql.Context, given string, swap bool) (any, error) {
		if converted := convert(given, swap); converted != "" {
			return converted, nil
		}
		return nil, mysql.NewSQLError(1411, "HY000", "Incorrect string value: %.128q for function %s", given, function)
	})
}

func uuidToBin(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return binaryAlphabet.result(uuidSize, withUUID(ctx, args, "uuid_to_bin", func(text string, swap bool) string {
		raw := parseUUID(text)
		if swap && raw != "" {
			return raw[6:8] + raw[4:6] + raw[:4] + raw[8:]
		}
		return raw
	}))
}

func binToUUID(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return connectionAlphabet(ctx).result(uuidWidth, withUUID(ctx, args, "bin_to_uuid", func(raw string, swap bool) string {
		if len(raw) != uuidSize {
			return ""
		}
		if swap {
			raw = raw[4:8] + raw[2:4] + raw[:2] + raw[8:]
		}
		return fmt.Sprintf("%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:])
	}))
}
