package dataset

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// A head is all of a CSV file that comes before its data.
type head struct {
	delimiter byte
	names     []string
	// raw is the header as the file has it, with a line end, and line is where.
	raw  string
	line int
	// titled says that rows above the header were passed over.
	titled bool
	// The data starts at this byte, and on this line.
	bodyOffset, bodyLine int
}

// A sampleRow is one of the first rows of a file that are not blank.
type sampleRow struct {
	head
	// width counts the fields, and filled those that are not empty.
	width, filled int
	// numeric says that it holds a number or a shape, which would make an odd name.
	numeric bool
}

const sampleRows = 200

var (
	// Excel reads the delimiter from such a line, and some exports write one.
	delimiterLine = regexp.MustCompile(`(?i)^"?sep=([[:punct:]\t])"?[^\r\n\w]*(\r\n|\r|\n)`)
	year          = regexp.MustCompile(`^(1[89]|2[01])\d\d$`)
)

// findHead tries each delimiter on the sample, and takes the one under which it
// looks most like a table. whole says that the sample is all of the file.
func findHead(sample []byte, whole bool, opts Options) (head, error) {
	if d := opts.Delimiter; d == '"' || d == '\r' || d == '\n' || d > '~' {
		return head{}, fmt.Errorf("%q cannot be the delimiter", d)
	}
	offset, line := 0, 1
	if opts.SkipLines != nil {
		for ; line <= *opts.SkipLines && offset < len(sample); line++ {
			offset = newCSVParser('\n', 0).stop(sample, offset)
			offset += lineEndLen(sample[offset:])
		}
	} else if m := delimiterLine.FindSubmatch(sample); m != nil && m[1][0] != '"' {
		offset, line, opts.Delimiter = len(m[0]), 2, cmp.Or(opts.Delimiter, m[1][0])
	}
	// Of equals the first wins: commas are the likeliest to be part of the data.
	delimiters := []byte("\t;|,")
	if opts.Delimiter != 0 {
		delimiters = []byte{opts.Delimiter}
	}
	var best sampleRow
	var bestScore []int
	var firstErr error
	for _, delimiter := range delimiters {
		rows, err := readSample(sample, whole, delimiter, offset, line)
		if firstErr = cmp.Or(firstErr, err); len(rows) == 0 {
			continue
		}
		header, score := pickHeader(rows, opts)
		if header.titled && LooksLikeShape(Trim([]byte(header.raw))) {
			continue // the one column of the file has been split at a shape's own marks
		}
		if score = append(score, oneIf(header.width == 1 && delimiter == ',')); slices.Compare(score, bestScore) > 0 {
			best, bestScore = header, score
		}
	}
	switch {
	case bestScore == nil:
		return head{}, cmp.Or(firstErr, errors.New("the file has no header and no rows"))
	case opts.Columns != nil:
		return head{delimiter: best.delimiter, names: opts.Columns, bodyOffset: offset, bodyLine: line}, nil
	case bytes.ContainsRune([]byte(best.raw), 0):
		return head{}, errors.New("the file is not text, or is in an encoding that --encoding has to name")
	case best.numeric && opts.SkipLines == nil && !namesCoordinates(best.names):
		return head{}, fmt.Errorf("line %d holds numbers where a header is expected; "+
			"name the columns with --columns a,b,c, or pass --skip-lines %d if it is the header", best.line, best.line-1)
	}
	return best.head, nil
}

func readSample(sample []byte, whole bool, delimiter byte, offset, line int) (rows []sampleRow, err error) {
	for p := newCSVParser(delimiter, line); len(rows) < sampleRows; {
		advance, _, err := p.split(sample[offset:], whole)
		if advance == 0 {
			return rows, err
		}
		if offset += advance; isBlank(&p.record) {
			continue
		}
		row := sampleRow{width: len(p.record.Fields), head: head{
			delimiter: delimiter, raw: string(p.record.Raw) + "\n", line: p.record.Line,
			titled: len(rows) > 0, bodyOffset: offset, bodyLine: p.line,
		}}
		for _, f := range p.record.Fields {
			_, point := ParseNumber(f.Text, '.')
			_, comma := ParseNumber(f.Text, ',')
			row.numeric = row.numeric || (point || comma) && !year.Match(f.Text) || LooksLikeShape(f.Text)
			row.names, row.filled = append(row.names, string(f.Text)), row.filled+oneIf(f.Kind != Missing)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// pickHeader returns the likeliest header, and a score to compare in order.
func pickHeader(rows []sampleRow, opts Options) (header sampleRow, score []int) {
	// The table's width is the commonest. Ties go to the later row, as titles come first.
	counts, width := map[int]int{}, 0
	for _, row := range rows {
		if counts[row.width]++; counts[row.width] >= counts[width] && row.width > 1 || width == 0 {
			width = row.width
		}
	}
	header = rows[0]
	if opts.Columns != nil {
		return header, []int{oneIf(width == len(opts.Columns)), counts[width]}
	}
	if opts.SkipLines == nil {
		header = rows[headerIndex(rows, width)]
	}
	splits := header.filled > 1
	return header, []int{oneIf(splits && namesCoordinates(header.names)), oneIf(splits && !header.numeric), oneIf(splits) * counts[header.width], header.filled}
}

// headerIndex tells the header from the titles and notes above it.
func headerIndex(rows []sampleRow, width int) int {
	// The header is the first row that is about as full as the table is wide,
	// unless the one just before the numbers start names the coordinates.
	fullest := slices.MaxFunc(rows, func(a, b sampleRow) int { return a.filled - b.filled }).filled
	full := func(r sampleRow) bool { return r.width >= width && 2*r.filled > min(width, fullest) }
	first := max(slices.IndexFunc(rows, full), 0)
	for i, row := range rows {
		if 2*row.filled > min(width, fullest) && row.width >= width-1 && namesCoordinates(row.names) &&
			i+1 < len(rows) && rows[i+1].numeric {
			return i
		}
		if i >= first && row.numeric {
			break
		}
	}
	// Data with a narrower row above it has too many fields, which is for Next to report.
	if rows[first].numeric && first > 0 && rows[first-1].filled > 1 && !rows[first-1].numeric {
		return first - 1
	}
	return first
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
