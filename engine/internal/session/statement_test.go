package session

import (
	"testing"

	"github.com/pkdb/pkdb/internal/sqltext"
)

func FuzzLoggable(f *testing.F) {
	f.Add("/*M!999999\\- x */ SELECT CASE WHEN (a OR b) THEN 'secret' END FROM t; /*!80000 ) */")
	f.Fuzz(func(t *testing.T, text string) {
		logged := (&Statement{text: text}).loggable()
		for token := range sqltext.Tokens(logged) {
			if token.Kind == sqltext.String {
				t.Errorf("%q is logged as %q", text, logged)
			}
		}
	})
}
