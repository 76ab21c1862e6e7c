package config

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Size is a number of bytes. As text it may have a unit, as in 64MiB.
type Size int64

// The units of a Size.
const (
	KiB Size = 1 << (10 * (iota + 1))
	MiB
	GiB
)

var units = []struct {
	size  Size
	names []string
}{
	{GiB, []string{"GiB", "GB", "G"}},
	{MiB, []string{"MiB", "MB", "M"}},
	{KiB, []string{"KiB", "KB", "K"}},
	{1, []string{"B", ""}},
}

// String returns the size in the largest unit that divides it.
func (s Size) String() string {
	for _, unit := range units {
		if s != 0 && s%unit.size == 0 {
			return fmt.Sprintf("%d%s", int64(s/unit.size), unit.names[0])
		}
	}
	return "0"
}

// Set parses a size. As in MySQL, K, M and G are powers of 1024.
func (s *Size) Set(text string) error {
	digits := strings.TrimRightFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	n, err := strconv.ParseUint(strings.TrimSpace(digits), 10, 63)
	for _, unit := range units {
		for _, name := range unit.names {
			if err == nil && n <= uint64(math.MaxInt64/unit.size) && strings.EqualFold(strings.TrimSpace(text[len(digits):]), name) {
				*s = Size(n) * unit.size
				return nil
			}
		}
	}
	return fmt.Errorf("%q is not a size such as 1048576, 512KiB, 64MiB or 2GiB", text)
}

// Type names the type in a command's help.
func (*Size) Type() string { return "size" }
