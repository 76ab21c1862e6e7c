package protocol

import (
	"strings"
	"testing"
)

func FuzzCredentials(f *testing.F) {
	f.Add("\x08\x82\x28\x00\x00\x00\x00\x01\x21" + strings.Repeat("\x00", 23) + "root\x00\x02abmain\x00mysql_native_password\x00")
	f.Add("root\x00\x02abmain\x00\x2d\x00caching_sha2_password\x00")
	f.Fuzz(func(t *testing.T, payload string) {
		for _, decode := range []func(string) (credentials, error){decodeLogin, decodeChangeOfUser} {
			cr, err := decode(payload)
			if err == nil && (len(cr.user+cr.answer+cr.database+cr.method) > len(payload) || strings.Contains(cr.user+cr.database+cr.method, "\x00")) {
				t.Fatalf("%q gave %+v", payload, cr)
			}
			isKnown(cr.collation)
		}
	})
}
