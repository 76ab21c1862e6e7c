package geoval

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
)

// SRS is a spatial reference system.
type SRS struct {
	ID uint32
	// Earth is the spheroid of a geographic system, and nil for a flat one.
	Earth *geo.Spheroid
	// LatitudeFirst says that WKT, WKB and ST_X put the latitude first.
	LatitudeFirst bool
	// metres is the size of the unit of distance, or 0 if there is none.
	metres float64
}

// Cartesian is SRID 0: a plane with no unit.
var Cartesian = &SRS{}

var (
	knownSystems sync.Map // SRID to *SRS

	spheroidClause = regexp.MustCompile(`SPHEROID\["[^"]*",\s*([^,]+),\s*([^,\]]+)`)
	unitClause     = regexp.MustCompile(`UNIT\["[^"]*",\s*([^,\]]+)`)
	axisClause     = regexp.MustCompile(`AXIS\["[^"]*",\s*(\w+)`)
)

// LookupSRS returns the system with the given SRID.
func LookupSRS(srid uint32) (*SRS, error) {
	if srid == 0 {
		return Cartesian, nil
	}
	if srs, ok := knownSystems.Load(srid); ok {
		return srs.(*SRS), nil
	}
	ref, ok := types.SupportedSRIDs[srid]
	if !ok {
		return nil, UnknownSRID.Errorf("there is no spatial reference system with SRID %d", srid)
	}
	srs, err := parseSRS(srid, ref.Definition)
	if err != nil {
		return nil, err
	}
	first, _ := knownSystems.LoadOrStore(srid, srs)
	return first.(*SRS), nil
}

func parseSRS(srid uint32, definition string) (*SRS, error) {
	number := func(s string) float64 {
		x, _ := strconv.ParseFloat(strings.TrimSpace(s), 64) // 0 is refused below
		return x
	}
	units, spheroid := unitClause.FindAllStringSubmatch(definition, -1), spheroidClause.FindStringSubmatch(definition)
	if units == nil || spheroid == nil || number(spheroid[1]) <= 0 {
		return nil, UnknownSRID.Errorf("the definition of SRID %d has no spheroid or no unit", srid)
	}
	// A projected system states its own unit after that of its geographic base.
	unit := number(units[len(units)-1][1])
	if !strings.HasPrefix(strings.TrimSpace(definition), "GEOGCS") {
		return &SRS{ID: srid, metres: unit}, nil
	}
	if unit < 0.01745329251994 || unit > 0.017453292519943296 {
		return nil, NotForGeographic.Errorf("SRID %d does not measure angles in degrees, which is not supported", srid)
	}
	axis := axisClause.FindStringSubmatch(definition)
	return &SRS{
		ID:            srid,
		Earth:         geo.NewSpheroid(number(spheroid[1]), number(spheroid[2]), unit),
		LatitudeFirst: axis != nil && (axis[1] == "NORTH" || axis[1] == "SOUTH"),
		metres:        1,
	}, nil
}

// Sphere returns the sphere on which ST_Distance_Sphere measures.
func (s *SRS) Sphere() (geo.Sphere, error) {
	switch {
	case s.Earth != nil:
		return s.Earth.Sphere(), nil
	case s.ID == 0:
		return geo.Sphere{Radius: 6370986}, nil
	}
	return geo.Sphere{}, NotForProjected.Errorf("SRID %d is a projected system, which has no longitudes and latitudes", s.ID)
}

// IsDegrees reports whether p is a longitude and a latitude. As in MySQL, -180
// is a longitude only on a geographic system.
func (s *SRS) IsDegrees(p geo.Point) bool {
	return (p.X > -180 || p.X == -180 && s.Earth != nil) && p.X <= 180 && p.Y >= -90 && p.Y <= 90
}

// CheckDegrees is IsDegrees with an error that says what is wrong.
func (s *SRS) CheckDegrees(p geo.Point) error {
	switch {
	case s.IsDegrees(p):
		return nil
	case !s.IsDegrees(geo.Point{X: p.X}):
		return LongitudeOutOfRange.Errorf("longitude %v is out of range; it must be within (-180, 180]", p.X)
	}
	return LatitudeOutOfRange.Errorf("latitude %v is out of range; it must be within [-90, 90]; are the axes swapped?", p.Y)
}

// IsStoredY reports which stored coordinate one of the functions st_x, st_y,
// st_longitude and st_latitude reads.
func (s *SRS) IsStoredY(accessor string) (bool, error) {
	switch {
	case accessor == "st_x" || accessor == "st_y":
		return s.LatitudeFirst == (accessor == "st_x"), nil
	case s.Earth == nil:
		return false, NotGeographic.Errorf("the point has SRID %d, which is not geographic", s.ID)
	}
	return accessor == "st_latitude", nil
}

// InUnit converts a length in the system's own unit to the named one.
func (s *SRS) InUnit(length float64, unit string) (float64, error) {
	if s.metres == 0 {
		return 0, UnitlessSRID.Errorf("SRID %d has no unit of length, so nothing can be converted to %q", s.ID, unit)
	}
	metres, ok := metresIn[strings.ToLower(unit)]
	if !ok {
		return 0, UnknownUnit.Errorf("there is no unit of measure named %q; try 'metre', 'kilometre', 'foot' or 'Statute mile'", unit)
	}
	return length * (s.metres / metres), nil
}
