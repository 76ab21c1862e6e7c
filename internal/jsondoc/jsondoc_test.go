package jsondoc

import (
	"encoding/json"
	"testing"
)

func TestLargeIntegersStayExact(t *testing.T) {
	const text = `{"a": [9007199254740993, -9223372036854775807, 18446744073709551615], "b": 0.1234567890123456, "c": 1}`
	if doc, err := Parse([]byte(text)); err != nil || doc.String() != text {
		t.Errorf("got %v, with the error %v", doc, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`[12345678901234567, {"a": 1e400}]`))
	f.Fuzz(func(t *testing.T, text []byte) {
		if doc, err := Parse(text); err == nil && !json.Valid([]byte(doc.String())) {
			t.Errorf("%q prints as %q", text, doc)
		}
	})
}
