package family

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

func round(seed uint64) (*schema.Database, []*tree.Statement) {
	r := rand.New(rand.NewPCG(seed, 0))
	db := schema.Draw(r)
	return db, several(200, func() *tree.Statement {
		_, s := Draw(r, db, All)
		return s
	})
}

func transcript(seed uint64) []string {
	db, statements := round(seed)
	lines := db.Script()
	for _, s := range statements {
		lines = append(lines, fmt.Sprint(s.Render(tree.Pkdb, s.Repeats)))
	}
	return lines
}

func TestASeedDecidesTheStatements(t *testing.T) {
	first := transcript(1)
	if !slices.Equal(first, transcript(1)) {
		t.Error("one seed gave two transcripts")
	}
	if slices.Equal(first, transcript(2)) {
		t.Error("two seeds gave one transcript")
	}
}

func TestEveryPlaceholderHasAParameter(t *testing.T) {
	for seed := range uint64(50) {
		_, statements := round(seed)
		for _, s := range statements {
			s.Prepared = true
			if text, args := s.Render(tree.Pkdb, s.Repeats); strings.Count(text, "?") != len(args) {
				t.Fatalf("seed %d: %d parameters for %s", seed, len(args), text)
			}
		}
	}
}
