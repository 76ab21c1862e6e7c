package dialect

import (
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// Lexer returns the lexer that reads text as [Parse] does.
func Lexer(options sqlparser.ParserOptions) sqltext.Lexer { return source{options: options}.lexer() }
