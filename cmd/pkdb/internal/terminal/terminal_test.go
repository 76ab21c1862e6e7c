package terminal

import (
	"strings"
	"testing"
	"time"
)

func TestControlCharactersAreSpelledOutAcrossWrites(t *testing.T) {
	const text, want = "é\x1b[2J\u009b\xff\u202e\r\t👩\u200d🎨\n", `é\x1b[2J\u009b\xff\u202e\r` + "\t👩\u200d🎨\n"
	for cut := range len(text) {
		var out strings.Builder
		g := &guard{to: &out}
		for _, part := range []string{text[:cut], text[cut:]} {
			if _, err := g.Write([]byte(part)); err != nil {
				t.Fatal(err)
			}
		}
		if out.String() != want {
			t.Errorf("cut at %d: got %q", cut, out.String())
		}
	}
	if got := Line("a\nb"); got != `a\nb` {
		t.Errorf("got %q", got)
	}
}

func TestProgressShowsOnlyOnceItIsDue(t *testing.T) {
	var out strings.Builder
	p := NewProgress(&out)
	p.next = p.next.Add(time.Hour)
	p.Update("Reading", 0.1)
	if p.Clear(); out.Len() > 0 {
		t.Errorf("drew %q early", out.String())
	}
	p.next = p.start
	p.Update("Loading", 0.5)
	if p.Clear(); !strings.Contains(out.String(), "Loading  [###############               ]  50%") || !strings.HasSuffix(out.String(), clearLine) {
		t.Errorf("drew %q", out.String())
	}
}
