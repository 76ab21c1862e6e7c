package importer

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
)

// reasonColumn is put before each rejected row. An import leaves it out, so the
// file can be mended and imported as it is.
const reasonColumn = "pkdb_reject"

// shownRejects is how many reasons a report repeats.
const shownRejects = 5

// A rejectsFile is nil unless bad rows are skipped.
type rejectsFile struct {
	*os.File
	used bool
}

var unsafeInPath = regexp.MustCompile(`[^\pL\pN_]`)

// createRejects never writes over a file, which could be the one being imported.
func (f *File) createRejects() (*rejectsFile, error) {
	if !f.opts.SkipBadRows {
		return nil, nil
	}
	extension := cmp.Or(map[byte]string{0: "ndjson", '\t': "tsv"}[f.layout.Delimiter], "csv")
	for n, suffix := 2, ""; ; n++ {
		path := cmp.Or(f.opts.Rejects, unsafeInPath.ReplaceAllString(f.opts.Table, "_")+".rejects"+suffix+"."+extension)
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			return &rejectsFile{File: file}, nil
		}
		if f.opts.Rejects != "" || !errors.Is(err, fs.ErrExist) {
			return nil, fmt.Errorf("%w; name a new file for the bad rows with --rejects", err)
		}
		suffix = fmt.Sprint("-", n)
	}
}

func (r *rejectsFile) discardIfEmpty() {
	if r != nil && !r.used {
		_, _ = r.Close(), os.Remove(r.Name()) // an empty file does no harm
	}
}

func (f *File) writeRejects(ctx context.Context, to *rejectsFile, report *Report) error {
	to.used, report.rejects = true, to.Name()
	// A failed write is reported by Flush.
	out, delimiter := bufio.NewWriter(to), string(f.layout.Delimiter)
	if f.layout.Header != "" {
		_, _ = out.WriteString(reasonColumn + delimiter + f.layout.Header)
	}
	e := &encoder{File: f, plan: report.plan}
	_, err := f.each(ctx, "Writing the bad rows", func(number uint64, record *dataset.Record) error {
		bad := cmp.Or(e.encode(number, record), badRow{reason: report.refused[number]})
		if bad.reason == "" {
			return nil
		}
		if len(report.reasons) < shownRejects {
			report.reasons = append(report.reasons, bad.at(record))
		}
		if f.layout.Delimiter == 0 {
			_, _ = out.Write(rejectedObject(record.Raw, bad.at(record)))
		} else {
			_, _ = fmt.Fprintf(out, "\"%s\"%s%s\n", strings.ReplaceAll(bad.at(record), `"`, `""`), delimiter, record.Raw)
		}
		return nil
	})
	return cmp.Or(err, out.Flush(), to.Close())
}

var lineBreaks = regexp.MustCompile(`\s*\n\s*`)

// rejectedObject returns a line of JSON with the reason as its first member.
func rejectedObject(raw []byte, reason string) []byte {
	line, _ := jsontext.AppendQuote([]byte(`{"`+reasonColumn+`":`), reason) // it is valid UTF-8
	members, isObject := bytes.CutPrefix(lineBreaks.ReplaceAll(raw, []byte(" ")), []byte("{"))
	switch {
	case !isObject:
		line, _ = jsontext.AppendQuote(append(line, `,"text":`...), members)
		members = []byte("}")
	case !bytes.HasPrefix(bytes.TrimSpace(members), []byte("}")):
		line = append(line, ',')
	}
	return append(append(line, members...), '\n')
}
