package dataset

import (
	"regexp"
	"slices"
	"strings"
)

// An Axis is a coordinate that a column's name can stand for.
type Axis uint8

// The axes.
const (
	Longitude Axis = iota
	Latitude
	X
	Y
)

var axisWords = [...][]string{
	Longitude: {"lon", "lng", "long", "longitude", "longitud", "längengrad", "lengtegraad", "经度", "経度", "долгота"},
	Latitude:  {"lat", "latitude", "latitud", "breitengrad", "breedtegraad", "纬度", "緯度", "широта"},
	X:         {"x", "easting", "xcoord"},
	Y:         {"y", "northing", "ycoord"},
}

// qualifiers are the words that say nothing of which place is meant.
var qualifiers = []string{"deg", "degree", "degrees", "dd", "dec", "decimal", "wgs", "gps", "geo", "point", "pos", "coord", "coordinate", "m"}

// word finds the words of stop_lat, decimalLatitude and LAT (WGS84) alike.
var word = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\p{Lo}+`)

// Candidates returns the positions of the names that stand for an axis. If none
// does so outright, as "Latitude (deg)" does, it returns those such as stop_lat.
func (a Axis) Candidates(names []string) (positions []int, outright bool) {
	var loose []int
	for i, name := range names {
		words := word.FindAllString(name, -1)
		for j := range words {
			words[j] = strings.ToLower(words[j])
		}
		words = slices.DeleteFunc(words, func(w string) bool { return slices.Contains(qualifiers, w) })
		switch {
		case slices.Contains(axisWords[a], strings.Join(words, "")):
			positions = append(positions, i)
		case a > Latitude || len(words) == 0:
		case slices.Contains(axisWords[a], words[len(words)-1]), words[0] != "long" && slices.Contains(axisWords[a], words[0]):
			loose = append(loose, i)
		}
	}
	if positions != nil {
		return positions, true
	}
	return loose, false
}

func namesCoordinates(names []string) bool {
	has := func(a Axis) bool { found, _ := a.Candidates(names); return found != nil }
	return has(Longitude) && has(Latitude) || has(X) && has(Y)
}
