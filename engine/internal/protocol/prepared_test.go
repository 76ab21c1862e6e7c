package protocol

import (
	"strings"
	"testing"
)

const once = "\x00\x01\x00\x00\x00" // no cursor, and one run

func TestParametersKeepTheirValues(t *testing.T) {
	for sent, want := range map[string]string{
		"\x01\x00\xff":                                 "-1",
		"\x01\x80\xff":                                 "255",
		"\x09\x00\xfe\xff\xff\xff":                     "-2",
		"\x04\x00\xcd\xcc\xcc\x3d":                     "0.10000000149011612",
		"\xf6\x00\x041.50":                             "1.50",
		"\x0c\x00\x00":                                 "0000-00-00 00:00:00",
		"\x0c\x00\x04\xe8\x07\x01\x02":                 "2024-01-02 00:00:00",
		"\x0b\x00\x08\x01\x02\x00\x00\x00\x03\x04\x05": "-51:04:05",
		"\xfd\x00\x02ab":                               "AB",
		"\xfc\x00\x02ab":                               "ab",
	} {
		args, err := (&params{count: 1}).decode(&decoder{rest: once + "\x00\x01" + sent}, strings.ToUpper)
		if err != nil || args[0].Text != want {
			t.Errorf("%q gave %+v, %v; want %s", sent, args, err, want)
		}
	}
}

// FuzzParameters also checks that what is decoded can stand in a statement, or is refused.
func FuzzParameters(f *testing.F) {
	f.Add(uint8(3), once+"\x00\x01\x0c\x00\x08\x80\xfd\x00"+"\x04\xe8\x07\x01\x02"+"12345678"+"\x01x", once+"\x07\x00")
	f.Fuzz(func(t *testing.T, count uint8, first, second string) {
		p := params{count: int(count)}
		for _, sent := range []string{first, second} {
			args, err := p.decode(&decoder{rest: sent}, strings.Clone)
			if err == nil && len(args) != p.count {
				t.Fatalf("%q gave %d of %d", sent, len(args), p.count)
			}
			for i := 0; i < len(args) && err == nil; i++ {
				if literal, err := args[i].Literal(); literal == nil && err == nil {
					t.Fatalf("%+v is no literal", args[i])
				}
			}
		}
	})
}
