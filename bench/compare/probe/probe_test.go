package probe

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/bench/compare/tree"
)

func TestEveryMarkIsFilledAndEveryPlaceholderHasAParameter(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 50 * len(All) {
		p := Draw(r, All)
		text, args := Select(false, p).Render(tree.Pkdb, 0)
		if strings.Count(text, "?") != len(args) {
			t.Fatalf("%s has %d parameters for %s", p.Subject, len(args), text)
		}
		if theirs, args := Select(true, p).Render(tree.Pkdb, 0); args != nil {
			t.Fatalf("a peer is sent parameters in %s", theirs)
		}
	}
}

func TestEachSubjectCanBeAskedForByName(t *testing.T) {
	for _, s := range All {
		if found, err := Named(s.Name); err != nil || len(found) != 1 || found[0].forms[0] != s.forms[0] {
			t.Errorf("%s names %v, %v", s.Name, found, err)
		}
	}
	if _, err := Named("ABS,nothing"); err == nil {
		t.Error("an unknown name was taken")
	}
}
