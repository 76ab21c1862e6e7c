// Package docs_test keeps the manual in step with the code.
package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/pkdb/pkdb/config"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var example = regexp.MustCompile("(?s)(?:<!-- from ([^\n]*) -->\n)?```\\w*\n(.*?)```")

func TestClientExamplesAreLinesThatCIRuns(t *testing.T) {
	for _, match := range example.FindAllStringSubmatch(read(t, "clients.md"), -1) {
		var source string
		for path := range strings.FieldsSeq(match[1]) {
			source += read(t, "../"+path)
		}
		for line := range strings.Lines(match[2]) {
			if !strings.Contains(source, strings.TrimSpace(line)) {
				t.Errorf("this line is not in %q: %s", match[1], line)
			}
		}
	}
}

func TestEverySettingIsListed(t *testing.T) {
	page, flags := read(t, "configuration.md"), pflag.NewFlagSet("", pflag.PanicOnError)
	config.AddFlags(flags)
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Name != "config" && !strings.Contains(page, "`"+f.Name+"`") {
			t.Errorf("%s is missing", f.Name)
		}
	})
}

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\w -]`)
)

func TestLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("*.md")
	for _, page := range append(pages, "../README.md") {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			found := match[2] == ""
			for _, title := range heading.FindAllStringSubmatch(read(t, target), -1) {
				found = found || strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-") == match[2]
			}
			if !found {
				t.Errorf("%s links to %s#%s, which is not there", page, target, match[2])
			}
		}
	}
}
