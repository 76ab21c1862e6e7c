// Package dialect makes MySQL's text into a syntax tree that means what MySQL means by it.
//
// The tree and the parser are vitess's, and the usual statement goes straight to
// them. If the parser refuses a statement, or one of its tokens is known to mislead
// it (source.go), the statement is respelled:
//
//  1. Its tokens become a draft, which keeps edits beside the user's text (draft.go).
//  2. Strings, variables and words are respelled one by one (tokens.go).
//  3. A reader follows MySQL's grammar, and adds the quotes, parentheses and
//     markers that vitess needs (reader.go, markers.go).
//  4. The draft is parsed. Where that fails at a keyword, it is tried as a name (names.go).
//  5. Column names, positions and errors are led back to the user's text (restore.go).
//
// The expressions that a table's definition stores are then checked (stored.go), and
// kept from what go-mysql-server would lose of them (preserve.go).
package dialect
