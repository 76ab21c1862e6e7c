package importer

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"regexp"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/rowstream"
)

// A badRow says why a record cannot be stored, or is zero. It may name no column.
type badRow struct{ column, reason string }

func (b badRow) at(record *dataset.Record) string {
	if b.column == "" {
		return record.Position() + ": " + b.reason
	}
	return fmt.Sprintf("%s, column %q: %s", record.Position(), b.column, b.reason)
}

// tolerate returns the error with which a bad row ends the import, if it does.
func (f *File) tolerate(record *dataset.Record, bad badRow) error {
	if f.opts.SkipBadRows {
		return nil
	}
	return fmt.Errorf("%s (--skip-bad-rows imports the other rows)", bad.at(record))
}

// An encoder turns records into rows.
type encoder struct {
	*File
	*plan
	row rowstream.Row
	// place is a point of the last row's geometry, if located is set, and sum adds up those before.
	place, sum geo.Point
	located    bool
	scratch    []byte
}

func (e *encoder) encode(number uint64, record *dataset.Record) badRow {
	if record.Fault != "" {
		return badRow{reason: record.Fault}
	}
	e.row.Reset(number)
	for i := range e.columns {
		c := &e.columns[i]
		if reason := e.value(c, record.Field(c.field)); reason != "" {
			return badRow{e.layout.Columns[c.field].Name, reason}
		}
	}
	if e.location == nil {
		return badRow{}
	}
	bad := e.geometry(record)
	switch {
	case bad.reason != "":
	case number == e.records && e.holdsTotals(record):
		bad.reason = "the last row holds totals, and is not a place"
	case e.located:
		e.sum = geo.Point{X: e.sum.X + e.place.X, Y: e.sum.Y + e.place.Y}
	case e.location.required:
		bad.reason = fmt.Sprintf("the row has no coordinates, and column %q cannot be NULL", e.location.column)
	}
	return bad
}

var totalsLabel = regexp.MustCompile(`(?i)^\W*(grand )?(totals?|sum):?"?\s*[,;|\t]`)

// holdsTotals tells a spreadsheet's last row from a place that is called Total.
func (e *encoder) holdsTotals(record *dataset.Record) bool {
	adds := math.Hypot(e.place.X-e.sum.X, e.place.Y-e.sum.Y) < 0.01
	return e.layout.Delimiter != 0 && (adds || !e.located) && totalsLabel.Match(record.Raw)
}

// value adds a field to the row, or says why it cannot.
func (e *encoder) value(c *column, field dataset.Field) (reason string) {
	if c.class == textual && (field.Kind != dataset.Missing || c.required) {
		e.row.Text(field.Text)
		return ""
	}
	text := dataset.Trim(field.Text)
	switch {
	case c.class == document && field.Kind == dataset.String:
		e.scratch, _ = jsontext.AppendQuote(e.scratch[:0], field.Text) // it is valid UTF-8
		text = e.scratch
	case len(text) == 0 && c.required:
		return "it is empty, and the column cannot be NULL"
	case len(text) == 0:
		e.row.Null()
		return ""
	case c.class.numeric():
		return e.number(c, text)
	case c.class == spatial:
		return e.shape(text, c.srs)
	case c.class == temporal:
		if t, ok := dataset.ParseTime(text); ok {
			e.scratch = t.AppendPlain(e.scratch[:0])
			text = e.scratch
		}
	case c.class == binary:
		text = field.Text
		if digits, ok := bytes.CutPrefix(text, []byte("0x")); ok {
			if decoded, err := hex.AppendDecode(e.scratch[:0], digits); err == nil {
				text = decoded
			}
		}
	}
	e.row.Text(text)
	return ""
}

func (s spelling) parse(text []byte) (n dataset.Number, ok bool) {
	n, ok = dataset.ParseNumber(text, s.mark)
	return n, ok && (s.grouped || n.Grouping == 0)
}

var noValue = regexp.MustCompile(`(?i)^(n/?a|nan|null|nil|none|\\N|#N/A|-|\?)$`)

func notANumber(text []byte) string {
	reason := fmt.Sprintf("%.40q is not a number", text)
	if noValue.Match(text) {
		reason += fmt.Sprintf("; if it stands for no value, pass --null '%s'", text)
	}
	return reason
}

func (e *encoder) number(c *column, text []byte) (reason string) {
	n, ok := c.parse(text)
	if !ok {
		value, isBoolean := parseBoolean(text)
		if !isBoolean || c.class != integral {
			return notANumber(text)
		}
		e.row.Integer(int64(count(value)))
		return ""
	}
	switch i, fits := n.Int(); {
	case c.class == floating:
		e.row.Double(n.Float())
	case c.class == integral && fits:
		e.row.Integer(i)
	case c.class == integral && n.Float() != math.Trunc(n.Float()):
		return fmt.Sprintf("%s is not a whole number, and the column is %s", text, c.sqlType)
	default:
		e.scratch = n.AppendPlain(e.scratch[:0])
		e.row.Text(e.scratch)
	}
	return ""
}

func (e *encoder) geometry(record *dataset.Record) badRow {
	l := e.location
	if e.located = false; l.shape >= 0 {
		if reason := e.shape(dataset.Trim(record.Field(l.shape).Text), l.srs); reason != "" {
			return badRow{e.layout.Columns[l.shape].Name, reason}
		}
		return badRow{}
	}
	fields := [2]int{l.x, l.y}
	texts := [2][]byte{dataset.Trim(record.Field(l.x).Text), dataset.Trim(record.Field(l.y).Text)}
	if len(texts[0])+len(texts[1]) == 0 {
		e.row.Null()
		return badRow{}
	}
	var xy [2]float64
	for i, text := range texts {
		n, ok := l.spellings[i].parse(text)
		switch name := e.layout.Columns[fields[i]].Name; {
		case len(text) == 0:
			return badRow{name, "it is empty, and the other coordinate is not"}
		case !ok:
			return badRow{name, notANumber(text)}
		}
		xy[i] = n.Float()
	}
	e.place = geo.Point{X: xy[0], Y: xy[1]}
	if l.srs.Earth != nil || l.degrees && e.opts.SRID == nil {
		if axis, reason := checkDegrees(e.place, "are --lat and --lon swapped?"); reason != "" {
			return badRow{e.layout.Columns[fields[axis]].Name, reason}
		}
	}
	e.located = true
	e.row.Point(l.srs.ID, xy[0], xy[1])
	return badRow{}
}

// checkDegrees says why a point is not on the globe, and which of x and y is at fault.
func checkDegrees(p geo.Point, ifSwapped string) (axis int, reason string) {
	lon, lat := math.Abs(p.X), math.Abs(p.Y)
	switch {
	case lon <= 180 && lat <= 90:
		return 0, ""
	case lat > 90:
		axis, reason = 1, fmt.Sprintf("latitude %s is outside -90..90", geoval.AppendDouble(nil, p.Y))
	default:
		reason = fmt.Sprintf("longitude %s is outside -180..180", geoval.AppendDouble(nil, p.X))
	}
	switch {
	case lon <= 90 && lat <= 180:
		reason += "; " + ifSwapped
	case lon > 360 && lat > 360:
		reason += "; if the coordinates are not degrees, pass their --srid, or --srid 0"
	}
	return axis, reason
}

func (e *encoder) shape(text []byte, srs *geoval.SRS) (reason string) {
	var g dataset.Geometry
	if len(text) > 0 {
		var err error
		if g, err = dataset.ParseShape(text); err != nil {
			return err.Error()
		}
	}
	if g.Value == nil {
		e.row.Null()
		return ""
	}
	if own := g.Value.GetSRID(); g.Declared && own != srs.ID && e.opts.SRID == nil {
		return fmt.Sprintf("its SRID is %d, and the column's is %d", own, srs.ID)
	}
	for e.place = range geoval.Points(g.Value) {
		if srs.Earth == nil {
			break
		}
		if _, reason := checkDegrees(e.place, "longitude comes first; are the two swapped?"); reason != "" {
			return reason
		}
	}
	value := g.Value.SetSRID(srs.ID)
	if err := geoval.Validate(value); err != nil {
		return geoval.Reason(err).Error()
	}
	if p, ok := value.(types.Point); ok {
		e.row.Point(srs.ID, p.X, p.Y)
	} else {
		e.row.Text(value.Serialize())
	}
	e.located = true
	return ""
}
