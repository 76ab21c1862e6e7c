package probe

// A slot is what can stand in one place of a form.
type slot struct {
	// Half the operands are of the usual classes, and half of any that is allowed.
	usual, allowed class
	// limit, if set, bounds a number: so that a count cannot make a string of gigabytes, say.
	limit float64
	// spelled says that it takes no column.
	spelled bool
	// literals, if set, are all that it takes.
	literals []string
}

var slots = map[string]slot{
	"x":       {usual: anything &^ document, allowed: anything},
	"n":       {usual: number, allowed: anything},
	"i":       {usual: integer, allowed: number | prose | numeral | member | bit, limit: 300},
	"amount":  {usual: number, allowed: anything &^ (date | clock)},
	"s":       {usual: prose, allowed: anything},
	"d":       {usual: date | dateText, allowed: anything},
	"t":       {usual: clock | timeText | date, allowed: anything},
	"date":    {allowed: date},
	"clock":   {allowed: clock},
	"literal": {allowed: anything, spelled: true},
	"j":       {usual: document, allowed: document | prose | numeral | integer},
	"v":       {usual: integer | prose, allowed: anything},

	"path":    {literals: []string{"$", "$.a", "$.b", "$.z", "$[0]", "$[1]", "$[9]", "$.a.b", "$.b[1]", "$[1].a", `$."a"`}},
	"paths":   {literals: []string{"$[*]", "$.*", "$**.a", "$.b[*]", "$[0 to 1]"}},
	"like":    {literals: []string{"%", "a%", "_", "%b%", "A_C", "jos_", `%\%\_`, "1%", "%0", "2024-%", "%.5%", ""}},
	"regexp":  {literals: []string{"^a", "b", "[0-9]+", "c$", "^.$", "o.", "(a|B)+", `\d{2}`, "é"}},
	"layout":  {literals: []string{"%Y-%m-%d", "%Y-%m-%d %H:%i:%s", "%H:%i:%s.%f", "%a %b %c %D %e", "%h %I %k %l %p", "%j %M %W %w %y", "%r %T %S %%", "%U %u %V %v %X %x", "%Y%m%d"}},
	"zone":    {literals: []string{"+00:00", "+05:30", "-08:00", "+13:00", "nowhere"}},
	"span":    {literals: []string{"1:30", "1 2", "-1 2:03", "1 2:03:04", "2-6", "1.5", "1 2:03:04.5"}},
	"uuid":    {literals: []string{"6ccd780c-baba-1026-9564-5b8c656024db", "6CCD780CBABA102695645B8C656024DB", "6ccd780c"}},
	"address": {literals: []string{"10.0.5.9", "255.255.255.255", "256.1.1.1", "::ffff:10.0.5.9", "::10.0.5.9", "fdfe::5a55:caff:fefa:9089", "abc"}},
}
