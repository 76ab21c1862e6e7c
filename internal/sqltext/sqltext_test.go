package sqltext

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestTokens(t *testing.T) {
	for text, want := range map[string]string{
		`a.b>=-1.5e-3,@x`:             `0:a 4:. 0:b 4:> 4:= 4:- 1:1.5e-3 4:, 0:@x`,
		`'it''s\'' "a;" ` + "`a``\\`": `2:'it''s\'' 2:"a;" ` + "3:`a``\\`",
		"1--2 -- ? \n# ?\n/* ? */?":   "1:1 4:- 4:- 1:2 5:-- ?  5:# ? 5:/* ? */ 4:?",
		`/*!40101 SET a*/ */`:         `0:SET 0:a 4:* 4:/`,
		`0x1F 1e 3d .5`:               `0:0x1F 0:1e 0:3d 1:.5`,
	} {
		var got []string
		for token := range Tokens(text) {
			got = append(got, fmt.Sprintf("%d:%s", token.Kind, token.Text))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q\n got %s\nwant %s", text, strings.Join(got, " "), want)
		}
	}
}

func FuzzTokens(f *testing.F) {
	f.Add("SELECT 'a\\', `b`, 1e5 /*!1 x */ -- c")
	f.Fuzz(func(t *testing.T, text string) {
		end := 0
		for token := range Tokens(text) {
			if token.Offset < end || token.Text == "" || text[token.Offset:token.End()] != token.Text {
				t.Fatalf("%+v follows offset %d", token, end)
			}
			end = token.End()
		}
		for _, quoted := range []string{QuoteName(text), QuoteString(text)} {
			if tokens := slices.Collect(Tokens(quoted)); len(tokens) != 1 || tokens[0].Unclosed {
				t.Fatalf("%s is %+v", quoted, tokens)
			}
		}
	})
}

func TestUnquoteStringKeepsTheBackslashOfAWildcard(t *testing.T) {
	for literal, want := range map[string]string{
		`'a\_b\%'`:       `a\_b\%`,
		`'a\\_b'`:        `a\_b`,
		`'it''s "" \'x'`: `it's "" 'x`,
		`"\0\n\Z\q"""`:   "\x00\n\x1aq\"",
	} {
		if got := UnquoteString(literal); got != want {
			t.Errorf("%s: got %q, want %q", literal, got, want)
		}
	}
}
