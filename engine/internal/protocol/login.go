package protocol

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/setting"
)

// A client that has not logged in gets this long, and packets of this many bytes.
const (
	loginTime  = 10 * time.Second
	loginBytes = 64 << 10
)

const (
	clientLocalFiles, clientIgnoreSpace, clientInteractive, clientPreparedMultiResults = 1 << 7, 1 << 8, 1 << 10, 1 << 18

	offered = mysql.CapabilityClientLongPassword | mysql.CapabilityClientFoundRows | mysql.CapabilityClientLongFlag |
		mysql.CapabilityClientConnectWithDB | clientLocalFiles | clientIgnoreSpace | mysql.CapabilityClientProtocol41 | clientInteractive |
		mysql.CapabilityClientTransactions | mysql.CapabilityClientSecureConnection | mysql.CapabilityClientMultiStatements |
		mysql.CapabilityClientMultiResults | clientPreparedMultiResults | mysql.CapabilityClientPluginAuth | mysql.CapabilityClientConnAttr |
		mysql.CapabilityClientPluginAuthLenencClientData | mysql.CapabilityClientDeprecateEOF
)

var (
	errHandshake = mysql.NewSQLError(1043, "08S01", "Bad handshake")
	errInsecure  = mysql.NewSQLError(3159, "HY000", "Connections using insecure transport are prohibited while require-tls is on")
)

// credentials are what a client sends to log in, or to change its user.
type credentials struct {
	capabilities                   uint32
	collation                      sql.CollationID
	user, answer, database, method string
	// wantsTLS is set if it has sent only the start, and will send all once that is there.
	wantsTLS bool
}

func decodeLogin(payload string) (cr credentials, _ error) {
	d := decoder{rest: payload}
	cr.capabilities = uint32(d.fixed(4))
	d.take(4) // the longest packet that it takes
	cr.collation = sql.CollationID(d.fixed(1))
	d.take(23)
	has := func(capability uint32) bool { return cr.capabilities&capability != 0 }
	if cr.wantsTLS = has(mysql.CapabilityClientSSL) && d.rest == ""; !cr.wantsTLS {
		switch cr.user = d.terminated(); {
		case has(mysql.CapabilityClientPluginAuthLenencClientData):
			cr.answer = d.counted()
		case has(mysql.CapabilityClientSecureConnection):
			cr.answer = d.take(d.fixed(1))
		default:
			cr.answer = d.terminated()
		}
		if has(mysql.CapabilityClientConnectWithDB) {
			cr.database = d.terminated()
		}
		if has(mysql.CapabilityClientPluginAuth) {
			cr.method = d.terminated()
		}
	}
	if d.err != nil || !has(mysql.CapabilityClientProtocol41) {
		return credentials{}, errHandshake
	}
	return cr, nil
}

func decodeChangeOfUser(payload string) (cr credentials, _ error) {
	d := decoder{rest: payload}
	cr.user, cr.answer, cr.database = d.terminated(), d.take(d.fixed(1)), d.terminated()
	if d.rest != "" {
		cr.collation, cr.method = sql.CollationID(d.fixed(2)), d.terminated()
	}
	return cr, d.err
}

func (c *conn) offersTLS() bool { return c.server.opts.TLS != nil && !c.client.Embedded }

func (c *conn) writeGreeting() {
	const protocolVersion, firstPart = 10, 8
	capabilities := uint32(offered)
	if c.offersTLS() {
		capabilities |= mysql.CapabilityClientSSL
	}
	out := append(append(c.begin(), protocolVersion), setting.Version+"\x00"...)
	out = append(append(le.AppendUint32(out, c.client.ID), c.challenge[:firstPart]...), 0)
	out = append(le.AppendUint16(out, uint16(capabilities)), byte(sql.Collation_utf8mb4_0900_ai_ci))
	out = le.AppendUint16(le.AppendUint16(out, mysql.ServerStatusAutocommit), uint16(capabilities>>16))
	out = append(append(out, byte(len(c.challenge)+1)), make([]byte, 10)...)
	c.end(append(append(out, c.challenge[firstPart:]...), "\x00"+access.Native+"\x00"...))
}

// exchange sends what has been written, and returns the client's answer.
func (c *conn) exchange() (string, error) {
	if err := c.flush(); err != nil {
		return "", err
	}
	length, err := c.readHeader()
	if err != nil {
		return "", err
	} else if length > loginBytes {
		return "", errHandshake
	}
	return c.read(length, loginBytes, nil)
}

func (c *conn) readLogin() (credentials, error) {
	payload, err := c.exchange()
	if err != nil {
		return credentials{}, err
	}
	return decodeLogin(payload)
}

func (c *conn) logIn() error {
	const challengeLen = 20
	c.client.ID, c.challenge = c.server.sessions.NextID(), []byte(rand.Text()[:challengeLen])
	c.writeGreeting()
	cr, err := c.readLogin()
	if cr.wantsTLS && c.offersTLS() {
		if err = c.startTLS(); err == nil {
			cr, err = c.readLogin()
		}
	}
	switch {
	case err != nil:
		return err
	case cr.wantsTLS:
		return errHandshake
	case c.server.opts.RequireTLS && c.secured == nil && !c.client.Embedded && c.link.RemoteAddr().Network() != "unix":
		return errInsecure
	}
	c.client.Capabilities = cr.capabilities & offered
	return c.become(cr)
}

// buffered is a link whose first bytes may have been read already.
type buffered struct {
	*link
	in *bufio.Reader
}

func (b buffered) Read(p []byte) (int, error) { return b.in.Read(p) }

func (c *conn) startTLS() error {
	secured := tls.Server(buffered{&c.link, c.in}, c.server.opts.TLS)
	err := secured.HandshakeContext(c.life)
	c.in, c.to, c.secured = bufio.NewReaderSize(secured, c.in.Size()), secured, new(secured.ConnectionState())
	return err
}

// become makes the connection that of an account, with a new session.
func (c *conn) become(cr credentials) error {
	account := access.Owner
	if !c.client.Embedded {
		login := c.server.sessions.Accounts().Login(cr.user, c.link.RemoteAddr())
		proved, err := c.prove(login, cr)
		if err != nil {
			return err
		}
		if account, err = login.Conclude(proved, c.secured); err != nil {
			return err
		}
	}
	// As in MySQL, a collation that is not known stands for the server's.
	if c.client.Collation = sql.Collation_Unspecified; isKnown(cr.collation) {
		if err := setting.CheckClientCollation(cr.collation); err != nil {
			return err
		}
		c.client.Collation = cr.collation
	}
	c.client.User, c.client.Host = account.User, account.Host
	if err := c.openSession(decodeText(c.client.Collation, cr.database)); err != nil {
		return err
	}
	c.writeOK(outcome{})
	return nil
}

func isKnown(collation sql.CollationID) bool {
	for all := sql.NewCollationsIterator(); ; {
		if known, more := all.Next(); !more || known.ID == collation {
			return more && collation != sql.Collation_Unspecified
		}
	}
}

// The packets of a login that are neither OK nor an error.
const (
	moreData, otherMethod = 0x01, 0xfe
	sendKey, sendPassword = 0x02, 0x04
)

// prove has the client show that it knows the password, by the account's method.
func (c *conn) prove(login access.Login, cr credentials) (proved bool, err error) {
	answer := cr.answer
	if cmp.Or(cr.method, access.Native) != login.Method() {
		if !c.can(mysql.CapabilityClientPluginAuth) {
			return false, nil
		}
		c.end(append(append(append(append(c.begin(), otherMethod), login.Method()+"\x00"...), c.challenge...), 0))
		if answer, err = c.exchange(); err != nil {
			return false, err
		}
	}
	if login.Method() == access.Native {
		return login.Scrambles(c.challenge, []byte(answer)), nil
	}
	if answer == "" || answer == "\x00" {
		return login.Knows(""), nil
	}
	c.end(append(c.begin(), moreData, sendPassword))
	if answer, err = c.exchange(); err == nil && c.secured == nil && c.link.RemoteAddr().Network() != "unix" {
		answer, err = c.decrypt(answer)
	}
	return err == nil && login.Knows(strings.TrimSuffix(answer, "\x00")), err
}

// decrypt gets the password from a client that has no TLS, and asks for the server's key.
func (c *conn) decrypt(answer string) (string, error) {
	if answer != string(rune(sendKey)) {
		return "", errHandshake
	}
	key, err := c.server.key()
	if err != nil {
		return "", err
	}
	public, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	if err != nil {
		return "", err
	}
	c.end(append(append(c.begin(), moreData), pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: public})...))
	if answer, err = c.exchange(); err != nil {
		return "", err
	}
	password, err := rsa.DecryptOAEP(sha1.New(), nil, key, []byte(answer), nil)
	if err != nil {
		return "", errHandshake
	}
	for i := range password {
		password[i] ^= c.challenge[i%len(c.challenge)]
	}
	return string(password), nil
}
