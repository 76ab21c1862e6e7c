package importer

import (
	"cmp"
	"fmt"
	"regexp"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
)

// A spelling is how a column writes its numbers.
type spelling struct {
	mark byte
	// grouped allows marks between thousands.
	grouped bool
}

// decimalMark returns the mark that the file as a whole shows, or 0.
func (f *File) decimalMark() byte {
	if f.opts.Decimal != 0 || f.layout.Delimiter == 0 {
		return cmp.Or(f.opts.Decimal, '.')
	}
	// Degrees have no thousands, so a mark in them is the decimal one.
	for _, axis := range []dataset.Axis{dataset.Latitude, dataset.Longitude} {
		if at, err := f.findAxis(axis); err == nil && at >= 0 && f.profiles[at].firstMark != 0 {
			return f.profiles[at].firstMark
		}
	}
	// Between commas, "1,2" is more likely a list.
	if f.layout.Delimiter == ',' {
		return '.'
	}
	var shown [2]bool
	for _, p := range f.profiles {
		for i := range marks {
			shown[i] = shown[i] || p.reads(i) && !p.reads(1-i) && p.numbers[i].scale > 0
		}
	}
	switch shown {
	case [2]bool{true, false}:
		return '.'
	case [2]bool{false, true}:
		return ','
	}
	return 0
}

// readingOf returns how to read a column as numbers, which is nil if not all its
// values are. It fails if they can be read in two ways.
func (f *File) readingOf(column int, fileMark byte) (*reading, spelling, error) {
	p, i := &f.profiles[column], 0
	if cmp.Or(fileMark, p.firstMark) == ',' {
		i = 1
	}
	twoWays := p.reads(0) && p.reads(1) && p.firstMark != 0
	switch {
	case twoWays && fileMark == 0 && (p.firstMark == ',' || f.layout.Delimiter == ';'):
		return nil, spelling{}, fmt.Errorf("in column %q, the %q may be a decimal mark or may set thousands apart; pass --decimal . or --decimal ,",
			f.layout.Columns[column].Name, p.firstMark)
	case p.reads(i):
	case p.reads(1-i) && f.opts.Decimal == 0 && (i == 1 || f.layout.Delimiter != ',') && p.numbers[1-i].scale > 0:
		i = 1 - i
	default:
		return nil, spelling{mark: marks[i]}, nil
	}
	return &p.numbers[i], spelling{marks[i], p.numbers[i].grouped}, nil
}

// The limits of SQL's types.
const (
	doubleDigits  = 17
	decimalDigits = 65
	decimalScale  = 30
	textBytes     = 65535 / 4
	// shortBytes leaves a VARCHAR(255) room for longer values than the file has.
	shortBytes = 100
)

// sqlType returns the narrowest type that loses nothing of a column's values.
func (p *profile) sqlType(r *reading) string {
	switch numeric := r.sqlType(); {
	case p.filled == 0:
		return "TEXT"
	case numeric != "":
		return numeric
	case p.booleans == p.filled:
		return "BOOLEAN"
	case p.nested == p.filled:
		return "JSON"
	case p.times == p.filled && p.fraction > 0:
		return fmt.Sprintf("DATETIME(%d)", p.fraction)
	case p.times == p.filled && p.clock:
		return "DATETIME"
	case p.times == p.filled:
		return "DATE"
	case p.longest <= shortBytes:
		return "VARCHAR(255)"
	case p.longest <= textBytes:
		return "TEXT"
	}
	return "LONGTEXT"
}

func (r *reading) sqlType() string {
	switch {
	case r == nil, r.doubtful && r.scale == 0 && !r.negative:
		return ""
	case r.scale == 0 && !r.exponent && !r.huge:
		return "BIGINT"
	case r.significant <= doubleDigits, r.exponent && r.whole <= maxCodelessDigits:
		return "DOUBLE"
	case !r.exponent && r.scale <= decimalScale && r.whole+r.scale <= decimalDigits:
		return fmt.Sprintf("DECIMAL(%d,%d)", r.whole+r.scale, r.scale)
	}
	return ""
}

var localDate = regexp.MustCompile(`^(\d{1,2}[-/.]\d{1,2}[-/.]\d{4}|\d{4}[/.]\d{1,2}[/.]\d{1,2}|\d{1,2}[- ]\pL{3}[- ]\d{4})\b`)

// whyText says why a column that starts like numbers or dates is text, or nothing.
func (p *profile) whyText() string {
	switch {
	case p.misfit != "":
		return "because of " + p.misfit
	case localDate.MatchString(p.first):
		return fmt.Sprintf("because %q is not a date of the form YYYY-MM-DD", p.first)
	}
	return ""
}
