package main

import (
	"fmt"
	"os"
	"strings"
)

// updatePage puts the table of each measured section into a Markdown file,
// between the comments <!-- section --> and <!-- /section -->.
func (all results) updatePage(path string, by clock) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(text)
	for _, name := range all.sections() {
		start, end := "<!-- "+name+" -->\n", "<!-- /"+name+" -->"
		before, rest, _ := strings.Cut(page, start)
		_, after, found := strings.Cut(rest, end)
		if !found {
			return fmt.Errorf("%s has no place for the table of %s", path, name)
		}
		page = before + start + all.section(name, by).markdown() + "\n" + end + after
	}
	return os.WriteFile(path, []byte(page), 0o644)
}
