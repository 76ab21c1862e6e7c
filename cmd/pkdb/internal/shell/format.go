package shell

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
)

// A Format is a way to print results. It is a pflag.Value.
type Format string

// The formats.
const (
	Table    Format = "table"
	Vertical Format = "vertical"
	Batch    Format = "batch"
	CSV      Format = "csv"
	TSV      Format = "tsv"
	JSON     Format = "json"
	GeoJSON  Format = "geojson"
)

var formats = []Format{CSV, TSV, JSON, GeoJSON, Table, Vertical, Batch}

// Set chooses a format by name.
func (f *Format) Set(name string) error {
	if *f = Format(strings.ToLower(name)); !slices.Contains(formats, *f) {
		return fmt.Errorf("the formats are %v", formats)
	}
	return nil
}

func (f Format) String() string { return string(f) }

// Type names the value in a command's help.
func (Format) Type() string { return "name" }

func (f Format) writer(out *bufio.Writer, columns []dataset.Heading, raw bool) (dataset.Writer, error) {
	switch f {
	case CSV:
		return dataset.NewCSVWriter(out, columns, ',', raw)
	case TSV:
		return dataset.NewCSVWriter(out, columns, '\t', raw)
	case JSON:
		return dataset.NewJSONWriter(out, columns), nil
	case GeoJSON:
		return dataset.NewGeoJSONWriter(out, columns)
	case Table:
		return newTable(out, columns), nil
	case Vertical:
		return &vertical{out: out, columns: columns}, nil
	}
	return newBatch(out, columns, raw)
}
