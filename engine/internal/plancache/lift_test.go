package plancache

import (
	"fmt"
	"testing"
)

func TestLift(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT f(1, -2.5, 3e0), a - 4 FROM t LIMIT 5;": "SELECT f(?, ?, ?), a - ? FROM t LIMIT 5; [1 -2.5 3e0 4]",
		`a='it''s' AND b BETWEEN '\t' AND 2 -- 3`:       "a=? AND b BETWEEN ? AND ? -- 3 [it's \t 2]",
		`a = x'00' OR b = DATE '2020-01-01' OR c = "1"`: `a = x'00' OR b = DATE '2020-01-01' OR c = "1" []`,
		`a = 'x\_y\%'`: `a = ? [x\_y\%]`,
		"f(-1.5 /* DECIMAL(2,1) */, CAST(2 AS DECIMAL(3, 0)), 4) /* 5 */": "f(?, CAST(? AS DECIMAL(3, 0)), ?) /* 5 */ [-1.5 2 4]",
		"a = 1; b = 2":  "",
		"a = ?":         "",
		"a = /*! 1 */":  "",
		"a = 'unclosed": "",
	} {
		got := ""
		if shape, args, ok := Lift(text, nil, nil); ok {
			values := make([]string, len(args))
			for i, arg := range args {
				values[i] = arg.Text
			}
			got = fmt.Sprintf("%s %v", shape, values)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func FuzzLift(f *testing.F) {
	f.Add(`SELECT a FROM t WHERE b = -1.5 AND c = 'x\'y' AND d IN (1, 2e3) /* 4 */`)
	f.Fuzz(func(t *testing.T, text string) {
		shape, args, ok := Lift(text, nil, nil)
		if !ok {
			return
		}
		for _, arg := range args {
			arg.value(nil)
		}
		if restored := restore(string(shape)+"\n", args, func(int) bool { return true }); restored != text+"\n" {
			t.Errorf("%q came back as %q", text, restored)
		}
	})
}
