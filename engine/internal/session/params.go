package session

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/engine/internal/plancache"
)

// argument returns a parameter of a binary execution, which the client sent as the declared type.
func argument(declared query.Type, bound *query.BindVariable) plancache.Arg {
	arg := plancache.Arg{Type: bound.Type, Text: string(bound.Value)}
	if bound.Type != sqltypes.VarChar {
		return arg
	}
	switch declared {
	case sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		if arg.Text == " " {
			arg.Text = "0-0-0"
		}
		arg.Text = padFields(arg.Text, 4, 2, 2, 2, 2, 2, 6)
	case sqltypes.Time:
		clock, negative := strings.CutPrefix(arg.Text, "-")
		if arg.Text = padFields(clock, 2, 2, 2, 6); negative {
			arg.Text = "-" + arg.Text
		}
	}
	return arg
}

// padFields gives the numbers in a date or a time their leading zeros. vitess prints them
// without, so that 5,000 microseconds would be read as half a second, and the year 24 as 2024.
func padFields(text string, widths ...int) string {
	var out []byte
	for _, width := range widths {
		end := strings.IndexAny(text+".", "-:. ")
		n, _ := strconv.ParseUint(text[:end], 10, 64)
		if out = fmt.Appendf(out, "%0*d", width, n); end == len(text) {
			break
		}
		out, text = append(out, text[end]), text[end+1:]
	}
	return string(out)
}
