package collation

import (
	_ "embed"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
)

//go:embed expansions.txt
var expansionsFile string

// expansions has the characters that weigh as other texts, in one version of the algorithm.
type expansions struct {
	listed map[rune]string
	// syllables says that Korean ones weigh as their letters.
	syllables    bool
	contractions []contraction
}

func expansionsOf(id sql.CollationID) expansions {
	version := "400"
	name := strings.TrimPrefix(id.Name(), id.CharacterSet().Name()+"_")
	switch {
	case strings.HasSuffix(name, "0900_ai_ci"):
		version = "900"
	case name == "unicode_520_ci":
		version = "520"
	case id.CharacterSet().MaxLength() == 1, !strings.HasSuffix(name, "_ci"), strings.Contains(name, "0900"), strings.Contains(name, "general"), name == "tolower_ci":
		return expansions{}
	}
	e := expansions{listed: listedExpansions()[version], syllables: version == "900"}
	if changes := tailorings[name]; changes != "" {
		return e.tailored(changes)
	}
	return e
}

var listedExpansions = sync.OnceValue(func() map[string]map[rune]string {
	code := func(hex string) rune {
		n, _ := strconv.ParseInt(hex, 16, 32) // a test knows the file's hash
		return rune(n)
	}
	tables := map[string]map[rune]string{"400": {}, "520": {}, "900": {}}
	for line := range strings.Lines(expansionsFile) {
		fields := strings.Fields(line)
		if line[0] == '#' {
			continue
		}
		var text []rune
		for _, hex := range fields[2:] {
			text = append(text, code(hex))
		}
		span := strings.Split(fields[1], "-")
		for version := range strings.SplitSeq(fields[0], ",") {
			for r := code(span[0]); r <= code(span[len(span)-1]); r++ {
				tables[version][r] = string(text)
			}
		}
	}
	return tables
})

func (e expansions) of(r rune) (_ string, expands bool) {
	// These are of the Unicode Standard's section 3.12.
	const firstSyllable, lastSyllable, firstLead, firstVowel, noTrail, vowels, trails = 0xac00, 0xd7a3, 0x1100, 0x1161, 0x11a7, 21, 28
	if !e.syllables || r < firstSyllable || r > lastSyllable {
		text, expands := e.listed[r]
		return text, expands
	}
	n := r - firstSyllable
	letters := []rune{firstLead + n/trails/vowels, firstVowel + n/trails%vowels, noTrail + n%trails}
	return string(slices.DeleteFunc(letters, func(letter rune) bool { return letter == noTrail })), true
}
