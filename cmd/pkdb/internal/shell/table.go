package shell

import (
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/cmd/pkdb/internal/terminal"
)

// pageRows is how many rows a table holds back to measure its columns. A longer
// result is drawn in pages, so that it needs no more memory.
const pageRows = 10_000

// A table draws rows in aligned columns, with numbers to the right.
type table struct {
	out     io.Writer
	columns []dataset.Heading
	// page starts with the header. A row whose values have several lines is several entries.
	page  [][]string
	drawn bool
}

func newTable(out io.Writer, columns []dataset.Heading) *table {
	header := make([]string, len(columns))
	for i, c := range columns {
		header[i] = terminal.Line(c.Name)
	}
	return &table{out: out, columns: columns, page: [][]string{header}}
}

func (t *table) Write(row [][]byte) error {
	top := len(t.page)
	for i, value := range row {
		lines, err := displayLines(t.columns[i], value)
		if err != nil {
			return err
		}
		for n, line := range lines {
			if top+n == len(t.page) {
				t.page = append(t.page, make([]string, len(row)))
			}
			t.page[top+n][i] = line
		}
	}
	if len(t.page) > pageRows {
		return t.draw()
	}
	return nil
}

func (t *table) Close() error {
	if t.drawn && len(t.page) == 1 {
		return nil
	}
	return t.draw()
}

func (t *table) draw() error {
	widths, rule := make([]int, len(t.columns)), "+"
	for i := range widths {
		for _, row := range t.page {
			widths[i] = max(widths[i], runewidth.StringWidth(row[i]))
		}
		rule += strings.Repeat("-", widths[i]+2) + "+"
	}
	var page strings.Builder
	for n, row := range t.page {
		if n <= 1 {
			page.WriteString(rule + "\n")
		}
		for i, text := range row {
			pad := runewidth.FillRight
			if class := t.columns[i].Class; n > 0 && (class == dataset.Exact || class == dataset.Floating) {
				pad = runewidth.FillLeft
			}
			page.WriteString("| " + pad(text, widths[i]) + " ")
		}
		page.WriteString("|\n")
	}
	t.page, t.drawn = t.page[:1], true
	_, err := fmt.Fprintln(t.out, page.String()+rule)
	return err
}

// displayLines returns the lines of a value, made safe for a terminal.
func displayLines(column dataset.Heading, value []byte) ([]string, error) {
	text, err := appendValue(nil, column, value)
	lines := strings.Split(string(text), "\n")
	for i, line := range lines {
		lines[i] = terminal.Line(line)
	}
	return lines, err
}

// A vertical writes each value on a line of its own, after its column's name.
type vertical struct {
	out     io.Writer
	columns []dataset.Heading
	rows    int
}

func (v *vertical) Write(row [][]byte) error {
	width := 0
	for _, c := range v.columns {
		width = max(width, runewidth.StringWidth(terminal.Line(c.Name)))
	}
	v.rows++
	text := fmt.Sprintf("*** row %d ***\n", v.rows)
	for i, c := range v.columns {
		lines, err := displayLines(c, row[i])
		if err != nil {
			return err
		}
		text += runewidth.FillLeft(terminal.Line(c.Name), width) + ": " + strings.Join(lines, "\n") + "\n"
	}
	_, err := io.WriteString(v.out, text)
	return err
}

func (*vertical) Close() error { return nil }
