package jsondoc

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

func TestNumbersKeepTheirTypeAndValue(t *testing.T) {
	const text = `{"b": [1, 1.0, -0.0, 1e15, 1.5e-16], "aa": [9007199254740993, -9223372036854775807, 18446744073709551615]}`
	if v, err := Parse(text); err != nil || string(Append(nil, v)) != text {
		t.Errorf("got %s, with the error %v", Append(nil, v), err)
	}
}

func TestStoredNumbersPrintAsTheyAre(t *testing.T) {
	const text = `[1, 2.0, 1.50, 1e20, 100000000000000000000, 0.00000000000000000001, 0.12345678901234567890123]`
	if v, err := ParseStored(text); err != nil || string(Append(nil, v)) != text {
		t.Errorf("got %s, with the error %v", Append(nil, v), err)
	}
}

func TestOnlyStoredValuesMayBeTooDeep(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + "1" + strings.Repeat("]", depth) }
	if v, err := Parse(nested(MaxDepth)); err != nil || CheckDepth(v) != nil || CheckDepth(Array{v}) == nil {
		t.Errorf("the limit is not at %d: %v", MaxDepth, err)
	}
	if _, err := Parse(nested(MaxDepth + 1)); !errors.Is(err, ErrTooDeep) {
		t.Errorf("one deeper gave the error %v", err)
	}
	if v, err := ParseStored(nested(20000)); err != nil || string(Append(nil, v)) != nested(20000) {
		t.Errorf("a stored value was not read whole: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{`[12345678901234567, {"a": 1e400}]`, `{"\ud83d\ude00\n": [true, null, {}], "": -0.5E+3}`, `[1,]`, `"\u12`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		v, err := Parse(string(text))
		if err != nil {
			// Go lets these pass.
			stricter := errors.Is(err, ErrTooDeep) || strings.Contains(err.Error(), "surrogate") ||
				strings.Contains(err.Error(), "encoding") || strings.Contains(err.Error(), "too big")
			if json.Valid(text) && !stricter {
				t.Errorf("%q is refused: %v", text, err)
			}
			return
		}
		for _, printed := range [][]byte{Append(nil, v), AppendPretty(nil, v)} {
			if again, err := Parse(string(printed)); !json.Valid(text) || err != nil || !Equal(v, again) {
				t.Errorf("%q prints as %q: %v", text, printed, err)
			}
		}
	})
}
