package jsonpath

import (
	"slices"
	"testing"

	"github.com/pkdb/pkdb/internal/jsondoc"
)

const sample = `{"a": [1, [2, 3], {"b": "x"}], "b": {"b": 4}, "c d": null}`

func TestPathsMatch(t *testing.T) {
	doc, _ := jsondoc.Parse(sample)
	for text, want := range map[string]string{
		`$.a[last]`:            `[{"b": "x"}]`,
		` $ . a [ last - 1 ] `: `[[2, 3]]`,
		`$.a[1 to 9]`:          `[[2, 3], {"b": "x"}]`,
		`$.a[last - 9 to 0]`:   `[1]`,
		`$."c d"`:              `[null]`,
		`$[0][last].b.b[0]`:    `[4]`,
		`$.b[*]`:               `[]`,
		`$.a[*].b`:             `["x"]`,
		`$**.b`:                `[{"b": 4}, "x", 4]`,
		`$.a[1]**[0]`:          `[2, 3]`,
		`$.*.*`:                `[4]`,
	} {
		p, err := Parse(text)
		if got := string(jsondoc.Append(nil, p.All(doc))); err != nil || got != want {
			t.Errorf("%s matches %s, want %s (error %v)", text, got, want, err)
		}
	}
}

func TestMalformedPathsAreRefused(t *testing.T) {
	for _, text := range []string{``, `a`, `$.`, `$a`, `$.1`, `$.a-b`, `$[`, `$[-1]`, `$[2 to 1]`, `$[1to 2]`, `$**`, `$***.a`, `$."a`, `$.[0]`} {
		if p, err := Parse(text); err == nil {
			t.Errorf("%q is read as %s", text, p)
		}
	}
}

func FuzzPath(f *testing.F) {
	for _, seed := range []string{`$.a[last - 1][0]`, `$**."c d"`, `$.a[0 to last].*`, `$.b[3]`} {
		f.Add(seed, sample)
	}
	f.Fuzz(func(t *testing.T, text, document string) {
		p, err := Parse(text)
		doc, malformed := jsondoc.Parse(document)
		if err != nil || malformed != nil {
			return
		}
		if again, err := Parse(p.String()); err != nil || !slices.Equal(p, again) {
			t.Fatalf("%q prints as %s: %v", text, p, err)
		}
		all := p.All(doc)
		first, found := p.First(doc)
		if found != (len(all) > 0) || found && !jsondoc.Equal(first, all[0]) {
			t.Fatalf("%s: the first is %v of %v", p, first, all)
		}
		if p.MatchesMany() || len(p) == 0 {
			return
		}
		if got, _ := p.First(p.Set(doc, "new")); found && got != "new" {
			t.Errorf("%s is %v after it is set", p, got)
		}
		p.Remove(doc)
		p.ArrayAppend(doc, nil)
		p.ArrayInsert(doc, nil)
		if original, _ := jsondoc.Parse(document); !jsondoc.Equal(doc, original) {
			t.Errorf("a change at %s altered its input", p)
		}
	})
}
