package access

import (
	"cmp"
	"crypto/sha1"
	"crypto/subtle"
	"crypto/tls"
	"encoding/hex"
	"fmt"
	"math"
	"net"
	"path"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

// The ways in which a client proves that it knows a password.
const (
	Native = "mysql_native_password"
	SHA2   = "caching_sha2_password"
)

// A Login is an attempt to work as some account. One that names nobody goes on as any other
// would, and fails at the end, so that it does not tell which accounts exist.
type Login struct {
	name, host string
	local      bool
	user       *mysql_db.User
}

// Login finds the account of a user at an address. Of several, it is the one with the most specific host.
func (a *Accounts) Login(name string, from net.Addr) Login {
	l := Login{name: name, host: Owner.Host, local: IsLocal(from)}
	if tcp, ok := from.(*net.TCPAddr); ok {
		l.host = tcp.IP.String()
	}
	reader := a.db.Reader()
	defer reader.Close()
	for _, known := range []string{name, ""} {
		candidates := slices.DeleteFunc(slices.Clone(reader.GetUsersByUsername(known)), func(u *mysql_db.User) bool { return !l.comesFrom(u.Host) })
		if len(candidates) > 0 {
			found := *slices.MaxFunc(candidates, func(x, y *mysql_db.User) int { return specificity(x.Host) - specificity(y.Host) })
			l.user = &found
			break
		}
	}
	return l
}

func specificity(host string) int {
	if at := strings.IndexByte(host, '%'); at >= 0 {
		return at
	}
	return math.MaxInt16
}

func (l Login) comesFrom(pattern string) bool {
	names := []string{l.host}
	if l.host == Owner.Host || l.host == "127.0.0.1" || l.host == "::1" {
		names = []string{Owner.Host, "127.0.0.1", "::1"}
	}
	return slices.ContainsFunc(names, func(name string) bool {
		matches, _ := path.Match(strings.ReplaceAll(strings.ToLower(pattern), "%", "*"), name) // a malformed one matches nothing
		return matches
	})
}

// Method returns Native or SHA2.
func (l Login) Method() string {
	if l.user != nil && l.user.Plugin == SHA2 {
		return SHA2
	}
	return Native
}

// hash is what is stored of the password. go-mysql-server keeps that of IDENTIFIED ... AS apart.
func (l Login) hash() string {
	if l.user == nil {
		return ""
	}
	return cmp.Or(l.user.AuthString, l.user.Identity)
}

// Scrambles reports whether a client of the Native method has answered a challenge rightly.
func (l Login) Scrambles(challenge, answer []byte) bool {
	if len(answer) != sha1.Size {
		return len(answer) == 0 && l.hash() == ""
	}
	twice, err := hex.DecodeString(strings.TrimPrefix(l.hash(), "*"))
	once := sha1.Sum(slices.Concat(challenge, twice))
	subtle.XORBytes(once[:], once[:], answer)
	again := sha1.Sum(once[:])
	return err == nil && subtle.ConstantTimeCompare(again[:], twice) == 1
}

// Knows reports whether a client of the SHA2 method has given the password.
func (l Login) Knows(password string) bool {
	const longest = 256 // hashing takes the square of the length
	if l.hash() == "" || len(password) > longest {
		return password == "" && l.hash() == ""
	}
	_, rounds, salt, _, err := mysql.DeserializeCachingSha2PasswordAuthString([]byte(l.hash()))
	if err != nil {
		return false
	}
	hash, err := mysql.SerializeCachingSha2PasswordAuthString(password, salt, rounds)
	return err == nil && subtle.ConstantTimeCompare(hash, []byte(l.hash())) == 1
}

// Conclude returns the account, if the client has proved itself and may come in this way.
// secured is nil without TLS.
func (l Login) Conclude(proved bool, secured *tls.ConnectionState) (storage.Account, error) {
	u := l.user
	switch {
	case !proved, u == nil, u.IsRole, u.IsEphemeral, u.Plugin != l.Method(), !accepts(u, secured), u.User == Owner.User && l.hash() == "" && !l.local:
		return storage.Account{}, mysql.NewSQLError(mysql.ERAccessDeniedError, "28000", "Access denied for user '%s'@'%s'", l.name, l.host)
	case u.Locked:
		return storage.Account{}, mysql.NewSQLError(3118, "HY000", "Access denied for user '%s'@'%s'. Account is locked.", l.name, l.host)
	}
	return storage.Account{User: u.User, Host: u.Host}, nil
}

// accepts applies an account's REQUIRE. No client is asked for a certificate, so one that needs it is never met.
func accepts(u *mysql_db.User, secured *tls.ConnectionState) bool {
	return u.SslType == "" || secured != nil && u.SslType != "X509" && u.X509Issuer == "" && u.X509Subject == "" &&
		(u.SslCipher == "" || u.SslCipher == tls.CipherSuiteName(secured.CipherSuite))
}

// IsLocal reports whether only this machine can reach, or be at, an address.
func IsLocal(addr net.Addr) bool {
	if tcp, ok := addr.(*net.TCPAddr); ok {
		return tcp.IP.IsLoopback()
	}
	return addr.Network() == "unix" || addr.Network() == "pipe"
}

// CheckAddress fails if serving on addr would expose a root with no password.
func (a *Accounts) CheckAddress(addr net.Addr) error {
	reader := a.db.Reader()
	defer reader.Close()
	open := func(u *mysql_db.User) bool { return Login{user: u}.hash() == "" && !u.Locked }
	if IsLocal(addr) || !slices.ContainsFunc(reader.GetUsersByUsername(Owner.User), open) {
		return nil
	}
	return fmt.Errorf("refusing to listen on %s, because root has no password; "+
		"set one with --root-password-file FILE or PKDB_ROOT_PASSWORD, or listen on 127.0.0.1", addr)
}
