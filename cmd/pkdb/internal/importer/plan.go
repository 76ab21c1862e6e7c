package importer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pkdb/pkdb/internal/geoval"
)

// A plan says what becomes of each field of a record.
type plan struct {
	// create is the CREATE TABLE, or empty if the table exists and has oldRows.
	create  string
	oldRows uint64
	// A row is the columns, and then the geometry unless location is nil.
	columns  []column
	location *location
	notes    []string
}

// A column is one of the table's, and the field that fills it.
type column struct {
	name, sqlType string
	field         int
	class         class
	spelling
	required bool
	// srs is that of a geometry.
	srs *geoval.SRS
}

// A class is a family of SQL types whose values are read in the same way.
type class uint8

const (
	textual class = iota
	integral
	floating
	decimal
	temporal
	document
	binary
	spatial
	// verbatim is for the types, such as TIME and ENUM, that only the engine reads.
	verbatim
)

var classPatterns = [...]*regexp.Regexp{
	textual:  regexp.MustCompile(`^((var)?char|(tiny|medium|long)?text)\b`),
	integral: regexp.MustCompile(`^((tiny|small|medium|big)?int|integer|bool|boolean|bit|year)\b`),
	floating: regexp.MustCompile(`^(float|double|real)\b`),
	decimal:  regexp.MustCompile(`^(decimal|numeric)\b`),
	temporal: regexp.MustCompile(`^(date|datetime|timestamp)\b`),
	document: regexp.MustCompile(`^json\b`),
	binary:   regexp.MustCompile(`^((var)?binary|(tiny|medium|long)?blob)\b`),
	spatial:  regexp.MustCompile(`^(geom|point|linestring|polygon|multi)`),
}

func classOf(sqlType string) class {
	for c, pattern := range classPatterns {
		if pattern.MatchString(strings.ToLower(sqlType)) {
			return class(c)
		}
	}
	return verbatim
}

func (c class) numeric() bool { return c == integral || c == floating || c == decimal }

func (f *File) plan(ctx context.Context, conn *sql.Conn) (*plan, error) {
	for _, name := range f.opts.Ignore {
		if _, err := f.column("--ignore", name); err != nil {
			return nil, err
		}
	}
	fileMark := f.decimalMark()
	l, err := f.locate(fileMark)
	if err != nil {
		return nil, err
	}
	if l == nil && (f.opts.SRID != nil || f.opts.GeometryColumn != "") {
		return nil, fmt.Errorf("--srid and --geometry-column need coordinates; name them with --lat and --lon, --x and --y, or --wkt. The columns are %s", quoteAll(f.names()))
	}
	if f.opts.SRID != nil {
		l.srid, l.certain = *f.opts.SRID, true
	}
	existing, err := describe(ctx, conn, f.opts.Table)
	if err != nil {
		return nil, err
	}
	p := &plan{location: l}
	if existing == nil {
		err = f.planTable(ctx, p, fileMark)
	} else {
		err = f.planAppend(ctx, conn, p, existing, fileMark)
	}
	if err != nil {
		return nil, err
	}
	if len(p.columns) == 0 && p.location == nil {
		return nil, errors.New("the file has no columns to import")
	}
	p.noteSpellings()
	return p, nil
}

// spell settles how a numeric column is written, and returns its reading, if it has one.
func (f *File) spell(c *column, l *location, fileMark byte) (r *reading, err error) {
	switch {
	case l != nil && c.field == l.x:
		c.spelling = l.spellings[0]
	case l != nil && c.field == l.y:
		c.spelling = l.spellings[1]
	default:
		r, c.spelling, err = f.readingOf(c.field, fileMark)
	}
	return r, err
}

// setSRID settles the system in which the geometry is stored.
func (l *location) setSRID(srid uint32) (err error) {
	if l.srs, err = geoval.LookupSRS(srid); err != nil {
		return fmt.Errorf("%w; --srid 0 stores the coordinates as planar", geoval.Reason(err))
	}
	return nil
}

func (p *plan) notef(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

func (p *plan) noteSpellings() {
	var commas, grouped []string
	for _, c := range p.columns {
		if c.class.numeric() && c.mark == ',' {
			commas = append(commas, c.name)
		}
		if c.class.numeric() && c.grouped {
			grouped = append(grouped, c.name)
		}
	}
	if commas != nil {
		p.notef("Numbers were read with a decimal comma (--decimal sets this).")
	}
	if grouped != nil {
		p.notef("The marks between groups of three digits in %s were taken to set thousands apart.", quoteAll(grouped))
	}
}
