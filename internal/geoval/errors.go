package geoval

import (
	"errors"

	"github.com/dolthub/vitess/go/mysql"
)

// Code is one of MySQL's error numbers, with its SQLSTATE.
type Code struct {
	number int
	state  string
}

// The errors of MySQL's spatial functions.
var (
	WrongArguments      = Code{1210, "HY000"}
	WrongValue          = Code{1411, "HY000"}
	OutOfRange          = Code{1690, "22003"}
	DifferentSRIDs      = Code{3033, "HY000"}
	InvalidData         = Code{3037, "22023"}
	WrongArgumentType   = Code{3064, "HY000"}
	InvalidGeoJSON      = Code{3072, "HY000"}
	GeoJSONDimensions   = Code{3073, "HY000"}
	TooManyPoints       = Code{3134, "HY000"}
	InvalidJSON         = Code{3141, "22032"}
	WrongType           = Code{3516, "22S01"}
	UnknownSRID         = Code{3548, "SR001"}
	InvalidOptionKey    = Code{3558, "22023"}
	InvalidOptionValue  = Code{3559, "22023"}
	InvalidOptionPair   = Code{3560, "22023"}
	LongitudeOutOfRange = Code{3616, "22S02"}
	LatitudeOutOfRange  = Code{3617, "22S03"}
	NotForGeographic    = Code{3618, "22S00"}
	OnlyForDegrees      = Code{3682, "22S00"}
	NotForCartesian     = Code{3704, "22S00"}
	NotForProjected     = Code{3705, "22S00"}
	RadiusNotPositive   = Code{3706, "22003"}
	NotGeographic       = Code{3726, "22S00"}
	NoTransformFrom     = Code{3741, "22S00"}
	NoTransformTo       = Code{3742, "22S00"}
	UnitlessSRID        = Code{3882, "SU001"}
	UnknownUnit         = Code{3902, "SU001"}
	MixedSRIDs          = Code{4034, "22S05"}
)

// Errorf returns an error with this code.
func (c Code) Errorf(format string, args ...any) error {
	return mysql.NewSQLError(c.number, c.state, format, args...)
}

// Reason returns an error without MySQL's number and state.
func Reason(err error) error {
	if err == nil {
		return nil
	}
	if coded := (*mysql.SQLError)(nil); errors.As(err, &coded) {
		return errors.New(coded.Message)
	}
	return err
}
