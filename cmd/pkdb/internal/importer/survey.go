package importer

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/internal/geoval"
)

// A profile sums up all the values of a column. Each count is of those that
// could be of some type, and the column has that type if they all could.
type profile struct {
	filled, booleans, nested, times uint64
	longest                         int
	// numbers has the readings with a decimal point and with a decimal comma.
	numbers [2]reading
	// firstMark is the first point or comma in a value that is a number.
	firstMark byte
	clock     bool
	zoned     bool
	fraction  int
	shapes    shapes
	// first is the first value. misfit says what ended a run of numbers, and where.
	first, misfit string
}

var marks = [2]byte{'.', ','}

// A reading is the values of a column as numbers with one decimal mark.
type reading struct {
	count                     uint64
	whole, scale, significant int
	exponent, negative, huge  bool
	grouped                   bool
	// doubtful is set by +4930123, 12E3 or 110 001, which may well be codes.
	doubtful bool
}

// shapes sums up the geometries of a column.
type shapes struct {
	count uint64
	// srid is the first that a value declares, if declared is set.
	srid                             uint32
	declared, beyondDegrees, various bool
	// flattened counts those that have more than two coordinates, and flattenedPoints the points among them.
	flattened, flattenedPoints uint64
}

func (f *File) survey(ctx context.Context) (err error) {
	f.layout, err = f.each(ctx, "Reading", func(number uint64, record *dataset.Record) error {
		if f.records = number; record.Fault != "" {
			return f.tolerate(record, badRow{reason: record.Fault})
		}
		for i, field := range record.Fields {
			if field.Kind == dataset.Missing {
				continue
			}
			if i >= len(f.profiles) {
				f.profiles = append(f.profiles, make([]profile, i+1-len(f.profiles))...)
			}
			f.profiles[i].add(field, record)
		}
		return nil
	})
	f.profiles = append(f.profiles, make([]profile, max(len(f.layout.Columns)-len(f.profiles), 0))...)
	return err
}

func (p *profile) add(field dataset.Field, record *dataset.Record) {
	text := field.Text
	if field.Kind == dataset.Untyped {
		text = dataset.Trim(text)
	}
	if p.filled == 0 {
		p.first = fmt.Sprintf("%.40s", text)
	}
	numeric := p.reads(0) || p.reads(1)
	p.filled, p.longest = p.filled+1, max(p.longest, len(field.Text))
	if field.Kind == dataset.Untyped || field.Kind == dataset.Numeral {
		if isNumber := p.addNumber(text, field.Kind); numeric && !p.reads(0) && !p.reads(1) {
			p.misfit = fmt.Sprintf("%.40q on %s", text, record.Position())
		} else if isNumber {
			return
		}
	}
	if _, ok := parseBoolean(text); ok && field.Kind != dataset.String {
		p.booleans++
	}
	if field.Kind == dataset.Nested {
		p.nested++
	}
	if p.times == p.filled-1 {
		if t, ok := dataset.ParseTime(text); ok {
			p.times, p.clock, p.fraction = p.times+1, p.clock || t.Clock, max(p.fraction, t.Fraction)
			p.zoned = p.zoned || t.Zoned
		}
	}
	if dataset.LooksLikeShape(text) {
		p.shapes.add(text)
	}
}

// reads reports whether every value is a number with marks[i].
func (p *profile) reads(i int) bool { return p.filled > 0 && p.numbers[i].count == p.filled }

func (p *profile) addNumber(text []byte, kind dataset.Kind) (isNumber bool) {
	for i, mark := range marks {
		n, ok := dataset.ParseNumber(text, mark)
		if !ok {
			continue
		}
		isNumber = true
		p.numbers[i].add(&n, kind)
		switch {
		case n.Scale > 0 && p.firstMark == 0:
			p.firstMark = mark
		case n.Scale == 0 && n.Grouping == 0 && kind == dataset.Untyped:
			p.numbers[1].add(&n, kind) // with no mark in it, it reads the same
		}
		// Only three digits after a mark can be read in both ways.
		if kind == dataset.Numeral || n.Scale != 3 && n.Grouping == 0 {
			break
		}
	}
	return isNumber
}

// maxCodelessDigits is the length beyond which digits are taken for a code. It
// is also what a spreadsheet, or any program with only doubles, keeps of them.
const maxCodelessDigits = 15

func (r *reading) add(n *dataset.Number, kind dataset.Kind) {
	integer := n.Scale == 0 && !n.Exponent
	if kind == dataset.Untyped {
		if n.LeadingZero || integer && n.Whole > maxCodelessDigits {
			return
		}
		r.doubtful = r.doubtful || n.Scale == 0 && (n.Plus || n.Exponent || n.Grouping == ' ')
	}
	r.count++
	r.whole, r.scale, r.significant = max(r.whole, n.Whole), max(r.scale, n.Scale), max(r.significant, n.Significant)
	r.exponent, r.negative, r.grouped = r.exponent || n.Exponent, r.negative || n.Negative, r.grouped || n.Grouping != 0
	if integer && n.Whole > maxCodelessDigits {
		_, fits := n.Int()
		r.huge, r.significant = r.huge || !fits, math.MaxInt // a double would round it
	}
}

func (s *shapes) add(text []byte) {
	s.count++
	g, err := dataset.ParseShape(text)
	if err != nil || g.Value == nil {
		return
	}
	point := geoval.KindOf(g.Value) == geoval.Point
	s.various = s.various || !point
	if g.Declared && !s.declared {
		s.srid, s.declared = g.Value.GetSRID(), true
	}
	if g.Flattened {
		if s.flattened++; point {
			s.flattenedPoints++
		}
	}
	for p := range geoval.Points(g.Value) {
		s.beyondDegrees = s.beyondDegrees || math.Abs(p.X) > 180 || math.Abs(p.Y) > 90
	}
}

func parseBoolean(text []byte) (value, ok bool) {
	value = len(text) == 4 && bytes.EqualFold(text, []byte("true"))
	return value, value || len(text) == 5 && strings.EqualFold(string(text), "false")
}
