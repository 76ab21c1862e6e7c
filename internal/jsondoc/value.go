// Package jsondoc reads, prints and compares JSON as MySQL does. go-mysql-server makes
// every number a float64, which changes large integers and confuses 1 with 1.0.
package jsondoc

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/vitess/go/mysql"
)

// A Value is nil, a bool, an int64, a uint64, a float64, an *apd.Decimal, a string, a
// [Typed], an [Array] or an [Object]. It is what a types.JSONDocument holds. Values share
// their parts, so none is ever changed.
type Value = any

type (
	// An Array is a JSON array.
	Array = []Value
	// An Object is a JSON object.
	Object = map[string]Value
)

// A Typed is a value of SQL that JSON has no form for, and prints as a string.
type Typed struct {
	Kind Kind
	Text string
}

// MarshalJSON lets go-mysql-server print one.
func (t Typed) MarshalJSON() ([]byte, error) { return AppendQuoted(nil, t.Text), nil }

// A Kind is a type of value. Values of different kinds sort by them.
type Kind uint8

// The kinds, in MySQL's order.
const (
	KindNull Kind = iota
	KindNumber
	KindString
	KindObject
	KindArray
	KindBoolean
	KindDate
	KindTime
	KindDatetime
	KindBit
	KindBlob
)

// KindOf returns the kind of a value.
func KindOf(v Value) Kind {
	switch v := v.(type) {
	case nil:
		return KindNull
	case string:
		return KindString
	case Object:
		return KindObject
	case Array:
		return KindArray
	case bool:
		return KindBoolean
	case Typed:
		return v.Kind
	}
	return KindNumber
}

var kindNames = [...]string{"NULL", "INTEGER", "STRING", "OBJECT", "ARRAY", "BOOLEAN", "DATE", "TIME", "DATETIME", "BIT", "BLOB"}

// TypeName is JSON_TYPE.
func TypeName(v Value) string {
	switch v.(type) {
	case uint64:
		return "UNSIGNED INTEGER"
	case float64:
		return "DOUBLE"
	case *apd.Decimal:
		return "DECIMAL"
	}
	return kindNames[KindOf(v)]
}

// Keys returns an object's keys in the order in which MySQL keeps them: shortest first.
func Keys(o Object) []string {
	keys := slices.AppendSeq(make([]string, 0, len(o)), maps.Keys(o))
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b)) })
	return keys
}

// Wrapped returns v if it is an array, and otherwise an array of v alone.
func Wrapped(v Value) Array {
	if array, ok := v.(Array); ok {
		return array
	}
	return Array{v}
}

// MaxDepth is how many arrays and objects may be inside one another.
const MaxDepth = 100

// ErrTooDeep refuses a value beyond MaxDepth.
var ErrTooDeep = mysql.NewSQLError(3157, "22032", "The JSON document exceeds the maximum depth of %d.", MaxDepth)

// CheckDepth returns ErrTooDeep or nil.
func CheckDepth(v Value) error {
	if depth(v, 0) > MaxDepth {
		return ErrTooDeep
	}
	return nil
}

// Depth is JSON_DEPTH, for which a scalar is a level too.
func Depth(v Value) int { return depth(v, 1) }

func depth(v Value, ofScalar int) int {
	deepest := 0
	switch v := v.(type) {
	case Array:
		for _, element := range v {
			deepest = max(deepest, depth(element, ofScalar))
		}
	case Object:
		for _, member := range v {
			deepest = max(deepest, depth(member, ofScalar))
		}
	default:
		return ofScalar
	}
	return deepest + 1
}
