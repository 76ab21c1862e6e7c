package dialect

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// TestTrees runs testdata/trees. Each line of input is a statement, and each line
// of output is its tree, the names of its columns, or the text that it would store.
func TestTrees(t *testing.T) {
	datadriven.RunTest(t, "testdata/trees", func(t *testing.T, d *datadriven.TestData) string {
		options := sqlparser.ParserOptions{AnsiQuotes: d.HasArg("ansi"), PipesAsConcat: d.HasArg("ansi")}
		var out strings.Builder
		for line := range strings.Lines(d.Input) {
			parsed, err := Parse(line, true, options)
			switch {
			case err != nil:
				fmt.Fprintln(&out, err)
			case d.Cmd == "tree":
				fmt.Fprintln(&out, show(parsed.Tree))
			case d.Cmd == "names":
				fmt.Fprintf(&out, "%q\n", columnNames(parsed.Tree))
			case d.Cmd == "stored":
				ddl := parsed.Tree.(*sqlparser.DDL)
				fmt.Fprintf(&out, "%q %q\n", parsed.Text[ddl.SubStatementPositionStart:ddl.SubStatementPositionEnd], parsed.Rest)
			default:
				d.Fatalf(t, "unknown command %q", d.Cmd)
			}
		}
		return out.String()
	})
}

// show prints a tree on one line, with each operation and join in brackets.
func show(tree sqlparser.SQLNode) string {
	buffer := sqlparser.NewTrackedBuffer(func(b *sqlparser.TrackedBuffer, node sqlparser.SQLNode) {
		switch n := node.(type) {
		case *sqlparser.ParenExpr:
			b.Myprintf("%v", n.Expr)
		case *sqlparser.AliasedExpr:
			(&sqlparser.AliasedExpr{Expr: n.Expr, As: n.As}).Format(b)
		case *sqlparser.AndExpr, *sqlparser.OrExpr, *sqlparser.XorExpr, *sqlparser.NotExpr, *sqlparser.IsExpr, *sqlparser.ComparisonExpr,
			*sqlparser.RangeCond, *sqlparser.BinaryExpr, *sqlparser.UnaryExpr, *sqlparser.CollateExpr, *sqlparser.JoinTableExpr, *sqlparser.SetOp:
			b.WriteByte('[')
			n.Format(b)
			b.WriteByte(']')
		default:
			n.Format(b)
		}
	})
	buffer.Myprintf("%v", tree)
	return strings.Join(strings.Fields(buffer.String()), " ")
}

func columnNames(tree sqlparser.SQLNode) (names []string) {
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) {
		if column, ok := node.(*sqlparser.AliasedExpr); ok && column.InputExpression != "" {
			names = append(names, column.InputExpression)
		}
		return true, nil
	}, tree)
	return names
}

func TestUnmarkKeepsTheContentOfExecutableComments(t *testing.T) {
	const dumped = "/*!50003 CREATE*/ /*!50003 TRIGGER t /* why */\n  SET a = '*/' */"
	if got, want := unmark(source{text: dumped}), "CREATE TRIGGER t /* why */\n  SET a = '*/'"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzParse(f *testing.F) {
	seeds, err := os.ReadFile("testdata/trees")
	if err != nil {
		f.Fatal(err)
	}
	for line := range strings.Lines(string(seeds)) {
		f.Add(line, true, false)
	}
	f.Fuzz(func(t *testing.T, text string, several, ansi bool) {
		source{text: strings.Repeat(" ", maxDepth) + text}.tooDeep()
		parsed, _ := Parse(text, several, sqlparser.ParserOptions{AnsiQuotes: ansi, PipesAsConcat: ansi})
		if !strings.HasSuffix(trim(text), parsed.Rest) || parsed.Rest != "" && parsed.Rest == trim(text) {
			t.Errorf("%q goes on with %q", text, parsed.Rest)
		}
		if ddl, ok := parsed.Tree.(*sqlparser.DDL); ok && ddl.SubStatementPositionEnd > len(parsed.Text) {
			t.Errorf("the definition in %q ends at %d", parsed.Text, ddl.SubStatementPositionEnd)
		}
	})
}
