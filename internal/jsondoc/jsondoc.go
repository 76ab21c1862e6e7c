// Package jsondoc parses JSON into go-mysql-server's documents. Its own parser
// makes every number a float64, which changes integers beyond 2^53.
package jsondoc

import (
	"bytes"
	"context"
	"encoding/json"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql/types"
)

// exactDigits is the most digits of which every integer is a float64.
const exactDigits = 15

// Parse returns the document that text spells.
func Parse(text []byte) (types.JSONDocument, error) {
	parsed, _, err := types.JSON.Convert(context.Background(), text)
	doc, _ := parsed.(types.JSONDocument)
	if err != nil || !hasLongNumber(text) {
		return doc, err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	doc.Val = nil
	err = decoder.Decode(&doc.Val)
	return types.JSONDocument{Val: settleNumbers(doc.Val)}, err
}

func hasLongNumber(text []byte) bool {
	run := 0
	for _, c := range text {
		if c < '0' || c > '9' {
			run = 0
		} else if run++; run > exactDigits {
			return true
		}
	}
	return false
}

func settleNumbers(v any) any {
	switch v := v.(type) {
	case map[string]any:
		for key, member := range v {
			v[key] = settleNumbers(member)
		}
	case []any:
		for i, element := range v {
			v[i] = settleNumbers(element)
		}
	case json.Number:
		if n, err := v.Int64(); err == nil && len(v) > exactDigits {
			return n
		}
		if n, err := strconv.ParseUint(string(v), 10, 64); err == nil && len(v) > exactDigits {
			return n
		}
		f, _ := v.Float64() // the first parse has refused what overflows
		return f
	}
	return v
}
