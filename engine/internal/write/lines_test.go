package write

import (
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/dolthub/go-mysql-server/sql"
)

var (
	tabs   = Format{LineEnd: "\n", FieldEnd: "\t", Escape: `\`}
	commas = Format{LineEnd: "\r\n", FieldEnd: ",", Enclosure: `"`, Escape: `\`}
)

func readLines(format Format, file io.Reader) (lines []sql.Row, _ error) {
	for r := newLineReader(format, iotest.OneByteReader(file)); ; {
		line, err := r.next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		}
		if err != nil {
			return lines, err
		}
		lines = append(lines, line)
	}
}

func TestLinesAreSplitAsInMySQL(t *testing.T) {
	for _, c := range []struct {
		format Format
		file   string
		want   []sql.Row
	}{
		{tabs, "", nil},
		{tabs, "a\tb\n\nc", []sql.Row{{"a", "b"}, {""}, {"c"}}},
		{tabs, "\\N\t\\\\N\tNULL\tx\\N\n", []sql.Row{{nil, `\N`, "NULL", "xN"}}},
		{tabs, "a\\\tb\\\nc\\0\\n\\", []sql.Row{{"a\tb\nc\x00\n\\"}}},
		{commas, "\"a,b\r\nc\",d\n\r\n", []sql.Row{{"a,b\r\nc", "d\n"}}},
		{commas, `"a""b","a"b",a"b,"\""`, []sql.Row{{`a"b`, `a"b`, `a"b`, `"`}}},
		{commas, `NULL,"NULL",`, []sql.Row{{nil, "NULL", ""}}},
		{commas, `"open,end`, []sql.Row{{`"open,end`}}},
		{Format{LineStart: ">>", LineEnd: "\n", FieldEnd: "||"}, "junk\nx>>a|b||c\n>>\\N\nrest", []sql.Row{{"a|b", "c"}, {`\N`}}},
	} {
		if got, err := readLines(c.format, strings.NewReader(c.file)); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%q: got %q and %v, want %q", c.file, got, err, c.want)
		}
	}
}

func TestABrokenFileDoesNotSeemToEnd(t *testing.T) {
	for _, start := range []string{"", "a", "a,b\r\n", `"a`, `a\`} {
		file := io.MultiReader(strings.NewReader(start), iotest.ErrReader(io.ErrUnexpectedEOF))
		if _, err := readLines(commas, file); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("after %q: got %v", start, err)
		}
	}
}

func FuzzLines(f *testing.F) {
	f.Add("a\tb\n", `"N",\N`)
	f.Add("NULL", "\r\n\"\"\\")
	escape := strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, `"`, `\"`).Replace
	f.Fuzz(func(t *testing.T, a, b string) {
		for _, format := range []Format{tabs, commas} {
			if _, err := readLines(format, strings.NewReader(a+b)); err != nil {
				t.Error(err)
			}
			field := func(s string) string { return format.Enclosure + escape(s) + format.Enclosure + format.FieldEnd }
			line := field(a) + field(b) + `\N` + format.LineEnd
			got, err := readLines(format, strings.NewReader(line+line))
			if want := []sql.Row{{a, b, nil}, {a, b, nil}}; err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%q: got %q and %v", line, got, err)
			}
		}
	})
}
