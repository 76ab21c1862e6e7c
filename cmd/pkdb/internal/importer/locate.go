package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/internal/geoval"
)

// A location says where a record's geometry comes from.
type location struct {
	// Either shape is a column of geometries, or x and y are of coordinates. The others are -1.
	shape, x, y int
	spellings   [2]spelling
	// degrees says that x and y are called longitude and latitude.
	degrees bool
	// srid is the file's. It is certain if the file states it, and is otherwise a guess.
	srid    uint32
	certain bool

	// column and srs are those of the table.
	column   string
	srs      *geoval.SRS
	required bool
}

var axisFlags = [...]string{dataset.Longitude: "--lon", dataset.Latitude: "--lat", dataset.X: "--x", dataset.Y: "--y"}

// locate returns nil if the file has no geometry.
func (f *File) locate(fileMark byte) (*location, error) {
	o := f.opts
	byDegrees, byPlane := o.Axes[dataset.Longitude]+o.Axes[dataset.Latitude] != "", o.Axes[dataset.X]+o.Axes[dataset.Y] != ""
	if count(byDegrees, byPlane, o.WKT != "", o.NoGeometry) > 1 {
		return nil, errors.New("pass only one of --lat with --lon, --x with --y, --wkt and --no-geometry")
	}
	switch {
	case o.NoGeometry:
		return nil, nil
	case byDegrees:
		return f.locatePair(dataset.Longitude, fileMark)
	case byPlane:
		return f.locatePair(dataset.X, fileMark)
	case o.WKT != "":
		at, err := f.column("--wkt", o.WKT)
		if err != nil {
			return nil, err
		}
		return f.locateShapes(at), nil
	case f.layout.Features:
		l := f.locateShapes(dataset.FeatureGeometry)
		if !l.certain {
			l.srid, l.certain = f.layout.SRID, f.layout.SRID != 0
		}
		return l, nil
	}
	at, err := f.findShapes()
	if err != nil {
		return nil, err
	}
	if at >= 0 {
		return f.locateShapes(at), nil
	}
	if l, err := f.locatePair(dataset.Longitude, fileMark); l != nil || err != nil {
		return l, err
	}
	return f.locatePair(dataset.X, fileMark)
}

func count(conditions ...bool) (n int) {
	for _, c := range conditions {
		if c {
			n++
		}
	}
	return n
}

// locatePair looks for the axis first, and for the one after it.
func (f *File) locatePair(first dataset.Axis, fileMark byte) (*location, error) {
	x, xErr := f.findAxis(first)
	y, yErr := f.findAxis(first + 1)
	if err := cmp.Or(yErr, xErr); err != nil {
		return nil, err
	}
	if x < 0 || y < 0 {
		found, missing := first, first+1
		if x < 0 {
			found, missing = missing, found
		}
		// A lone x or stop_lat may be anything, and a lone latitude is not.
		if _, outright := found.Candidates(f.names()); f.opts.Axes[found] != "" || outright && first == dataset.Longitude && max(x, y) >= 0 {
			return nil, fmt.Errorf("column %q has no partner; name it with %s, or pass --no-geometry. The columns are %s",
				f.layout.Columns[max(x, y)].Name, axisFlags[missing], quoteAll(f.names()))
		}
		return nil, nil
	}
	if x == y {
		return nil, fmt.Errorf("column %q cannot be both coordinates; split it in two, or pass --no-geometry", f.layout.Columns[x].Name)
	}
	l := &location{shape: -1, x: x, y: y, degrees: first == dataset.Longitude}
	for i, column := range [2]int{x, y} {
		var err error
		if l.degrees {
			l.srid, l.spellings[i].mark = dataset.WGS84, cmp.Or(f.opts.Decimal, f.profiles[column].firstMark, '.')
		} else if _, l.spellings[i], err = f.readingOf(column, fileMark); err != nil {
			return nil, err
		}
	}
	return l, nil
}

// findAxis returns the column of an axis, or -1.
func (f *File) findAxis(axis dataset.Axis) (int, error) {
	if given := f.opts.Axes[axis]; given != "" {
		return f.column(axisFlags[axis], given)
	}
	found, outright := axis.Candidates(f.names())
	if !outright || len(found) > 1 {
		// A name like lat_ref or lat_dms is one of text.
		numeric := slices.DeleteFunc(slices.Clone(found), func(at int) bool {
			p := &f.profiles[at]
			return p.filled > 0 && p.firstMark == 0 && p.numbers[0].count == 0
		})
		if !outright || len(numeric) > 0 {
			found = numeric
		}
	}
	return f.only(found, axisFlags[axis])
}

// findShapes returns the column that holds mostly geometries, or -1.
func (f *File) findShapes() (int, error) {
	var found, usual []int
	for at, name := range f.names() {
		if p := &f.profiles[at]; name != "" && 2*p.shapes.count > p.filled {
			if found = append(found, at); slices.Contains([]string{"geom", "geometry", "wkt"}, strings.ToLower(name)) {
				usual = append(usual, at)
			}
		}
	}
	if len(usual) == 1 {
		found = usual
	}
	return f.only(found, "--wkt")
}

func (f *File) only(columns []int, flag string) (int, error) {
	switch len(columns) {
	case 0:
		return -1, nil
	case 1:
		return columns[0], nil
	}
	names := make([]string, len(columns))
	for i, at := range columns {
		names[i] = f.layout.Columns[at].Name
	}
	return -1, fmt.Errorf("the columns %s could each be meant; choose with %s, or pass --no-geometry", quoteAll(names), flag)
}

func (f *File) locateShapes(column int) *location {
	s := f.profiles[column].shapes
	l := &location{shape: column, x: -1, y: -1, srid: s.srid, certain: s.declared}
	// An export has its geometry beside the columns that it was made from.
	has := func(a dataset.Axis) bool { _, outright := a.Candidates(f.names()); return outright }
	planar := has(dataset.X) && has(dataset.Y) && !has(dataset.Latitude)
	if !s.declared && !s.beyondDegrees && !planar {
		l.srid = dataset.WGS84
	}
	return l
}

// names returns those of the columns that are to be kept, and "" for the others.
func (f *File) names() []string {
	names := make([]string, len(f.layout.Columns))
	for i, c := range f.layout.Columns {
		if (!c.Optional || f.profiles[i].filled > 0) && indexFold(f.opts.Ignore, c.Name) < 0 && c.Name != reasonColumn {
			names[i] = c.Name
		}
	}
	return names
}

// column finds the column that a flag names.
func (f *File) column(flag, name string) (int, error) {
	at := slices.IndexFunc(f.layout.Columns, func(c dataset.Column) bool { return strings.EqualFold(c.Name, strings.TrimSpace(name)) })
	if at < 0 {
		return at, fmt.Errorf("%s: the file has no column %q; it has %s", flag, name, quoteAll(f.names()))
	}
	return at, nil
}

func indexFold(names []string, name string) int {
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(strings.TrimSpace(n), name) })
}

func quoteAll(names []string) string {
	var quoted []string
	for _, name := range names {
		if name != "" {
			quoted = append(quoted, fmt.Sprintf("%q", name))
		}
	}
	return strings.Join(quoted, ", ")
}
