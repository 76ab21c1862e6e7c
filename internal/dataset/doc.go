// Package dataset reads and writes tables as CSV, JSON and GeoJSON.
package dataset
