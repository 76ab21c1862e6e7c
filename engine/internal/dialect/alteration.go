package dialect

import "github.com/dolthub/vitess/go/vt/sqlparser"

// An Alteration is what vitess's tree leaves out of an ALTER TABLE.
type Alteration struct {
	Enforcements []Enforcement
	// Converts tells CONVERT TO CHARACTER SET from a change of the table's default.
	Converts bool
}

// An Enforcement is a clause ALTER CHECK name [NOT] ENFORCED.
type Enforcement struct {
	Check    string
	Enforced bool
}

// AlterationOf reads an ALTER TABLE that has been parsed.
func AlterationOf(text string, options sqlparser.ParserOptions) (a Alteration) {
	d := newDraft(source{text: text, options: options})
	for i := range d.tokens {
		if d.is(i, "ALTER") && d.is(i+1, "CHECK", "CONSTRAINT") && d.is(i+3, "NOT", "ENFORCED") {
			a.Enforcements = append(a.Enforcements, Enforcement{unquoteName(d.tokens[i+2].Token), d.is(i+3, "ENFORCED")})
		}
		a.Converts = a.Converts || d.is(i, "CONVERT") && d.is(i+1, "TO")
	}
	return a
}
