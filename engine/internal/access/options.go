package access

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// Options are the clauses that end a CREATE USER or an ALTER USER. go-mysql-server would drop
// most of them, and its grammar lacks the rest.
type Options []func(*mysql_db.User)

// CutOptions takes them out of the first statement of a text, if that is one of those two.
func CutOptions(text string) (bare string, _ Options, _ error) {
	var tokens []sqltext.Token
	end := len(text)
	for t := range sqltext.Tokens(text) {
		if t.Is(";") {
			end = t.Offset
			break
		}
		if t.Kind != sqltext.Comment {
			tokens = append(tokens, t)
		}
		if len(tokens) == 1 && !tokens[0].Is("CREATE") && !tokens[0].Is("ALTER") || len(tokens) == 2 && !tokens[1].Is("USER") {
			return text, nil, nil
		}
	}
	const firstOption = 3 // after a name
	for at := firstOption; at < len(tokens); at++ {
		r := optionReader{tokens: tokens[at:]}
		if r.option(); len(r.tokens) == len(tokens[at:]) && r.err == nil || tokens[at-1].Is(",") || tokens[at-1].Is("EXISTS") {
			continue
		}
		for before := 0; len(r.tokens) != before && len(r.tokens) > 0; r.option() {
			before = len(r.tokens)
		}
		if len(r.tokens) > 0 {
			r.refuse(r.tokens[0].Text)
		}
		return text[:tokens[at].Offset] + text[end:], r.options, r.err
	}
	return text, nil, nil
}

type optionReader struct {
	tokens  []sqltext.Token
	options Options
	err     error
}

func (r *optionReader) take(words ...string) bool {
	if len(r.tokens) < len(words) || !slices.EqualFunc(r.tokens[:len(words)], words, func(t sqltext.Token, word string) bool { return strings.EqualFold(t.Text, word) }) {
		return false
	}
	r.tokens = r.tokens[len(words):]
	return true
}

func (r *optionReader) refuse(what string) {
	r.err = cmp.Or(r.err, backend.Unsupported("the account option "+strings.ToUpper(what)))
}

func (r *optionReader) text() string {
	if len(r.tokens) == 0 || r.tokens[0].Kind != sqltext.String || r.tokens[0].Unclosed {
		r.err = cmp.Or[error](r.err, sql.ErrSyntaxError.New("an account option lacks its string"))
		return ""
	}
	text := sqltext.UnquoteString(r.tokens[0].Text)
	r.tokens = r.tokens[1:]
	return text
}

// defaults are the options that are accepted only as what every account has anyway.
var defaults = []string{
	"PASSWORD EXPIRE DEFAULT", "PASSWORD EXPIRE NEVER", "PASSWORD HISTORY DEFAULT", "PASSWORD HISTORY 0",
	"PASSWORD REUSE INTERVAL DEFAULT", "PASSWORD REUSE INTERVAL 0 DAY", "PASSWORD REQUIRE CURRENT DEFAULT", "PASSWORD REQUIRE CURRENT OPTIONAL",
	"FAILED_LOGIN_ATTEMPTS 0", "PASSWORD_LOCK_TIME 0", "DEFAULT ROLE ALL",
	"MAX_QUERIES_PER_HOUR 0", "MAX_UPDATES_PER_HOUR 0", "MAX_CONNECTIONS_PER_HOUR 0", "MAX_USER_CONNECTIONS 0",
}

// option reads one, if there is one.
func (r *optionReader) option() {
	add := func(change func(*mysql_db.User)) { r.options = append(r.options, change) }
	if len(r.tokens) > 1 && strings.HasPrefix(strings.ToUpper(r.tokens[1].Text), "MAX_") {
		r.take("WITH")
	}
	switch {
	case slices.ContainsFunc(defaults, func(option string) bool { return r.take(strings.Fields(option)...) }):
	case r.take("ACCOUNT", "LOCK"):
		add(func(u *mysql_db.User) { u.Locked = true })
	case r.take("ACCOUNT", "UNLOCK"):
		add(func(u *mysql_db.User) { u.Locked = false })
	case r.take("REQUIRE"):
		add(r.requirement())
	case r.take("COMMENT"):
		comment, _ := json.Marshal(r.text()) // of a string
		add(func(u *mysql_db.User) { u.Attributes = new(`{"comment": ` + string(comment) + `}`) })
	case r.take("ATTRIBUTE"):
		document := r.text()
		if !json.Valid([]byte(document)) {
			r.refuse("ATTRIBUTE with anything but JSON")
		}
		add(func(u *mysql_db.User) { u.Attributes = &document })
	case len(r.tokens) > 0 && slices.ContainsFunc(defaults, func(option string) bool { return r.tokens[0].Is(strings.Fields(option)[0]) }):
		r.refuse(r.tokens[0].Text + ", other than with its default")
	}
}

func (r *optionReader) requirement() func(*mysql_db.User) {
	var kind, cipher, issuer, subject string
	for more := !r.take("NONE"); more; r.take("AND") {
		switch {
		case r.take("SSL"):
			kind = "ANY"
		case r.take("X509"):
			kind = "X509"
		case r.take("CIPHER"):
			kind, cipher = "SPECIFIED", r.text()
		case r.take("ISSUER"):
			kind, issuer = "SPECIFIED", r.text()
		case r.take("SUBJECT"):
			kind, subject = "SPECIFIED", r.text()
		default:
			if more = false; kind == "" {
				r.refuse("REQUIRE of that")
			}
		}
	}
	return func(u *mysql_db.User) {
		u.SslType, u.SslCipher, u.X509Issuer, u.X509Subject = kind, cipher, issuer, subject
	}
}

// Around runs a statement about accounts, and gives its options to those that it makes or alters.
// It identifies them if it says IDENTIFIED.
func (a *Accounts) Around(ctx *sql.Context, tree sqlparser.Statement, identifies bool, options Options, run func() error) error {
	var named []storage.Account
	switch tree := tree.(type) {
	case *sqlparser.CreateUser:
		for _, u := range tree.Users {
			if u.Auth2 != nil || u.AuthInitial != nil || u.Auth1 != nil && u.Auth1.RandomPassword {
				return backend.Unsupported("a random password, or more than one way to log in")
			}
			if account := (storage.Account{User: u.Name, Host: cmp.Or(u.Host, "%")}); !a.Has(account) {
				named = append(named, account)
			}
		}
	case *sqlparser.DDL:
		if tree.Authentication != nil && tree.Authentication.RandomPassword {
			return backend.Unsupported("a random password")
		}
		account := storage.Account{User: tree.User.Name, Host: cmp.Or(tree.User.Host, "%")}
		if named = append(named, account); !identifies && a.Has(account) {
			run = func() error { return nil } // go-mysql-server would take away the password
		}
	}
	if options == nil {
		return run()
	}
	// Of their own account, users may change only the password.
	if err := a.Of(ctx).Require(Need{Privilege: sql.PrivilegeType_CreateUser}); err != nil {
		return err
	}
	if err := run(); err != nil {
		return err
	}
	editor := a.db.Editor()
	defer editor.Close()
	for _, account := range named {
		if old, ok := editor.GetUser(keyOf(account)); ok {
			user := *old
			for _, change := range options {
				change(&user)
			}
			editor.RemoveUser(keyOf(account))
			editor.PutUser(&user)
		}
	}
	return a.db.Persist(ctx, editor)
}
