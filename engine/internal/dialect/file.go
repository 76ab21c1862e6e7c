package dialect

import (
	"encoding/hex"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
)

func (r *reader) load() {
	r.take("DATA")
	r.takeAs("", "LOW_PRIORITY", "CONCURRENT")
	r.skipTo("TABLE")
	r.take("TABLE")
	r.qualifiedName()
	r.partitions()
	r.fileFormat("(", "SET")
	r.names()
	if r.take("SET") {
		r.assignments()
	}
}

// fileFormat reads the options of LOAD DATA or INTO OUTFILE, up to one of ends.
func (r *reader) fileFormat(ends ...string) {
	for !r.endsAt(r.at) && !r.sees(ends...) {
		switch {
		case r.takeAll("CHARACTER", "SET"):
		case r.take("FIELDS", "COLUMNS"):
			r.fieldOptions()
		case r.take("BY"):
			r.delimiter()
		default:
			r.at++
		}
	}
}

// fieldOptions puts them in the one order that vitess takes.
func (r *reader) fieldOptions() {
	keyword, options := r.at-1, map[string]string{}
	for start := r.at; ; start = r.at {
		r.take("OPTIONALLY")
		option := r.key(r.at)
		if !r.take("TERMINATED", "ENCLOSED", "ESCAPED") || !r.take("BY") {
			break
		}
		r.delimiter()
		options[option] = r.cut(start)
	}
	r.append(keyword, options["TERMINATED"]+options["ENCLOSED"]+options["ESCAPED"])
}

// delimiter reads a string, which MySQL also takes in hexadecimal.
func (r *reader) delimiter() {
	if r.seesKind(sqltext.Number) && strings.ContainsAny(r.tokens[r.at].Text, "xX") {
		digits := strings.TrimSuffix(r.tokens[r.at].Text[2:], "'")
		if value, err := hex.DecodeString(digits); err == nil {
			r.replace(r.at, sqltext.QuoteString(string(value)))
		}
	}
	r.skip()
}
