package scalar

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// fitMember takes a number for the position of an ENUM's member, or the bits of a SET's. A
// string is the names of members, and only failing that a number.
func (s Slot) fitMember(ctx *sql.Context, v any, from sql.Type) (any, *misfit, error) {
	enum, isEnum := s.Type.(sql.EnumType)
	if isNumeric(from) {
		n := truncatedInteger(ctx, v)
		if isEnum && (n.Negative || n.Size == 0) {
			return uint16(0), truncated, nil
		}
		bits := n.Size
		if n.Negative {
			bits = uint64(n.Clamped())
		}
		v, fault := s.numberedMember(bits)
		return v, fault, nil
	}
	text, err := textOf(ctx, v, from)
	if err != nil {
		return nil, nil, err
	}
	text = strings.TrimRight(text, " ")
	var found uint64
	var fault *misfit
	if isEnum {
		if at := enum.IndexOf(text); at > 0 {
			return uint16(at), nil, nil
		}
	} else if found, fault = membersNamed(s.Type.(sql.SetType), text); found != 0 || fault == nil {
		return found, fault, nil
	}
	n, err := strconv.ParseUint(strings.TrimLeft(text, " "), 10, 64)
	if v, fault = s.numberedMember(n); err != nil || fault != nil {
		v, _ = s.numberedMember(0)
		fault = truncated
	}
	return v, fault, nil
}

func (s Slot) numberedMember(n uint64) (any, *misfit) {
	if enum, ok := s.Type.(sql.EnumType); ok {
		if n > uint64(enum.NumberOfElements()) {
			return uint16(0), truncated
		}
		return uint16(n), nil
	}
	if all := uint64(1)<<s.Type.(sql.SetType).NumberOfElements() - 1; n > all {
		return n & all, truncated
	}
	return n, nil
}

func membersNamed(set sql.SetType, list string) (bits uint64, fault *misfit) {
	if list == "" {
		return 0, nil
	}
	order, members := textOrder(set.Collation()), set.Values()
	for name := range strings.SplitSeq(list, ",") {
		// The commas keep trailing spaces from being ignored.
		if at := slices.IndexFunc(members, func(member string) bool { return order.CompareStrings(member+",", name+",") == 0 }); at >= 0 {
			bits |= 1 << at
		} else {
			fault = truncated
		}
	}
	return bits, fault
}
