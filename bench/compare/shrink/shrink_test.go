package shrink

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

func query() *tree.Statement {
	outputs := tree.Optionals[tree.Text]("name", "age")
	either := tree.Either(tree.Text("(active OR city = 'Lima')"), tree.Text("active"), tree.Text("city = 'Lima'"))
	return &tree.Statement{Prepared: true, Repeats: 2, Root: tree.Format("SELECT {} FROM users{}{}", tree.List(outputs...),
		tree.Clause(" WHERE ", " AND ", tree.Optional(tree.Text("born IS NULL")), tree.Optional(either)),
		tree.Clause(" ORDER BY ", ", ", outputs[0].With(tree.Ordinal{}), outputs[1].With(tree.Ordinal(outputs[:1]))))}
}

func TestOnlyWhatTheFailureNeedsIsLeft(t *testing.T) {
	db, statement := schema.Draw(rand.New(rand.NewPCG(1, 1))), query()
	users := db.Table("users")
	users.Rows = slices.Repeat([]schema.Row{{}}, 100)
	users.Rows[37] = schema.Row{"id": {Text: "7", Valid: true}, "city": {Text: "Lima", Valid: true}}
	before := db.Script()

	small := Case(db, statement, 1000, func(db *schema.Database, s *tree.Statement) bool {
		return strings.Contains(s.String(), "age") && strings.Contains(s.String(), "Lima") && strings.Contains(strings.Join(db.Script(), ""), "(7, ")
	})
	if want := "SELECT age FROM users WHERE city = 'Lima' ORDER BY 1"; statement.String() != want || statement.Prepared || statement.Repeats > 0 {
		t.Errorf("the statement is %s, prepared %t, repeated %d times; want a plain %s", statement, statement.Prepared, statement.Repeats, want)
	}
	want := []string{
		"CREATE TABLE users (id INT NOT NULL AUTO_INCREMENT, city VARCHAR(40), age TINYINT, PRIMARY KEY (id))",
		"INSERT INTO users VALUES (7, 'Lima', NULL)",
	}
	if !slices.Equal(small.Script(), want) {
		t.Errorf("the script is %q, want %q", small.Script(), want)
	}
	if !slices.Equal(db.Script(), before) {
		t.Error("the original database has changed")
	}
}

func TestTrialsAreBounded(t *testing.T) {
	trials := 0
	Case(schema.Draw(rand.New(rand.NewPCG(1, 1))), query(), 10, func(*schema.Database, *tree.Statement) bool {
		trials++
		return false
	})
	if trials != 10 {
		t.Errorf("%d trials, want 10", trials)
	}
}
