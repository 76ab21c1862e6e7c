package dialect

import (
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// respellTokens makes the edits that need no grammar, and so hold in every kind
// of statement.
func (d *draft) respellTokens() {
	shared, exclusive := false, false
	for i, t := range d.tokens {
		switch {
		case escapesWildcard(t.Token):
			d.replace(i, sqltext.QuoteString(sqltext.UnquoteString(t.Text)))
		case t.key == "SHARE" && d.key(i-1) == "FOR":
			d.replace(i, "UPDATE") // which takes the same options
			shared = true
		case t.key == "UPDATE" && d.key(i-1) == "FOR":
			exclusive = true
		}
	}
	if shared && !exclusive {
		d.lockMode = storage.Shared
	}
}
