package answer

// An Answer is all that a statement was seen to do on one server.
type Answer struct {
	// Refusal is the server's error.
	Refusal            error
	Rows               Rows
	Affected, InsertID int64
	// After is the rows of the query that follows the statement.
	After Rows
	// Stored is the tables that a write could reach, as it left them.
	Stored []Stored
}

// Stored is the contents of a table.
type Stored struct {
	Table string
	Rows  Rows
}

// An Outcome is how pkdb's answer stands to a peer's.
type Outcome int

// The outcomes, from the most harmless to the worst.
const (
	Same Outcome = iota
	BothRefuse
	Respelled
	AsOnePeer
	Odd
	Unsure
	Accepted
	Refused
	WrongError
	WrongType
	WrongValue
	WrongCount
	WrongRows
	WrongStored
	Crashed
	Outcomes // how many there are
)

func (o Outcome) String() string {
	return [Outcomes]string{"same", "both refuse", "respelled", "as one peer", "known oddity", "peer unsure", "pkdb accepts", "pkdb refuses",
		"wrong error", "wrong type", "wrong value", "wrong count", "wrong rows", "wrong stored", "crashed"}[o]
}

// Agrees reports whether the servers did the same thing.
func (o Outcome) Agrees() bool { return o <= Respelled }

// Wrong reports whether pkdb gave or kept something false without a word, or never answered.
func (o Outcome) Wrong() bool { return o >= WrongError }

// Compare returns the worst of the ways in which got differs from want.
func Compare(want, got Answer, rules Rules) Outcome {
	switch {
	case want.Refusal == nil && got.Refusal != nil:
		return Refused
	case want.Refusal != nil && got.Refusal == nil:
		return Accepted
	}
	outcome := max(want.Rows.Match(got.Rows, rules), want.After.Match(got.After, Rules{Caseless: rules.Caseless}))
	if want.Refusal != nil {
		outcome = BothRefuse
	}
	if want.Affected != got.Affected || want.InsertID != got.InsertID {
		outcome = max(outcome, WrongCount)
	}
	return max(outcome, CompareStored(want.Stored, got.Stored))
}

// CompareStored returns Same, Respelled or WrongStored for two readings of the same tables.
func CompareStored(want, got []Stored) (outcome Outcome) {
	if len(want) != len(got) {
		return WrongStored
	}
	for i, table := range want {
		outcome = max(outcome, table.Rows.Match(got[i].Rows, Rules{}))
	}
	if outcome == WrongRows {
		return WrongStored
	}
	return outcome
}
