// Package dataset reads and writes tables as CSV, JSON and GeoJSON. It knows
// nothing of where they are stored.
//
// Reading has three layers. text.go turns a file, as people save them, into
// UTF-8. A [Reader] cuts that into records, whose fields are still text. And
// [ParseNumber], [ParseTime] and [ParseShape] say what a field holds. Every layer
// streams, and each guess that it makes is listed in the file's [Layout].
//
// A [Writer] takes the rows of a query's result.
package dataset
