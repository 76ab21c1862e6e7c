package session

import (
	"context"
	"io"
	"maps"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/plancache"
)

// A handler answers the commands of the MySQL protocol.
type handler struct{ server *Server }

var _ mysql.Handler = handler{}

// A connection is the handler's state for one client. Only link is set until
// the client has logged in.
type connection struct {
	link    *link
	screen  *screen
	session *Session
	reply   reply
	watch   watch
	// prepared is keyed by statement id.
	prepared map[uint32]*Statement
}

func connectionOf(c *mysql.Conn) *connection { return c.ClientData.(*connection) }

func (h handler) NewConnection(c *mysql.Conn) {
	c.ClientData = &connection{link: c.Conn.(*link)}
	// vitess counts for each listener, and KILL needs one numbering.
	c.ConnectionID = h.server.sessions.nextID()
	c.StatusFlags |= uint16(mysql.ServerStatusAutocommit)
}

func (h handler) ConnectionAborted(c *mysql.Conn, reason string) error {
	sql.StatusVariables.IncrementGlobal("Aborted_connects", 1)
	h.server.opts.Logger.Debug("login failed", "from", c.RemoteAddr().String(), "reason", reason)
	return nil
}

func (h handler) ConnectionAuthenticated(c *mysql.Conn) error {
	conn := connectionOf(c)
	client := Client{
		User: ownerUser, Host: ownerHost, Capabilities: c.Capabilities,
		Disconnect: conn.link.shutDown,
		OpenFile: func(name string) (io.ReadCloser, error) {
			conn.screen.uploading.Store(true)
			return c.LoadInfile(name)
		},
	}
	if !conn.link.trusted {
		account := c.UserData.(sql.MysqlConnectionUser)
		if err := h.server.checkLogin(account, c.RemoteAddr(), c.TLSEnabled()); err != nil {
			return err
		}
		client.User, client.Host = account.User, account.Host
	}
	conn.screen = newScreen(c, conn.link)
	conn.reply.screen, conn.watch.screen = conn.screen, conn.screen
	conn.session, conn.prepared = h.server.newSession(c.ConnectionID, client), map[uint32]*Statement{}
	return nil
}

func (h handler) ConnectionClosed(c *mysql.Conn) {
	conn := connectionOf(c)
	defer h.server.dismiss(conn.link)
	if conn.session != nil {
		conn.session.Close()
	}
}

func (h handler) ComResetConnection(c *mysql.Conn) error {
	conn := connectionOf(c)
	old := conn.session
	old.Close()
	conn.session, conn.prepared = h.server.newSession(c.ConnectionID, old.client), map[uint32]*Statement{}
	conn.session.SetCurrentDatabase(old.GetCurrentDatabase())
	setStatus(c, conn.session)
	return nil
}

func (handler) ComInitDB(c *mysql.Conn, name string) error {
	if err := connectionOf(c).session.Use(name); err != nil {
		return clientError(err)
	}
	return nil
}

func (handler) WarningCount(c *mysql.Conn) uint16 { return connectionOf(c).session.WarningCount() }

func (handler) ParserOptionsForConnection(*mysql.Conn) (sqlparser.ParserOptions, error) {
	return sqlparser.ParserOptions{}, nil // vitess parses nothing but the screen's stand-in
}

func (handler) ComQuery(ctx context.Context, c *mysql.Conn, text string, send mysql.ResultSpoolFn) error {
	_, err := runText(ctx, c, text, false, send)
	return err
}

func (handler) ComMultiQuery(ctx context.Context, c *mysql.Conn, text string, send mysql.ResultSpoolFn) (string, error) {
	return runText(ctx, c, text, true, send)
}

// runText returns no rest after a failure, which stops the statements that follow.
func runText(ctx context.Context, c *mysql.Conn, text string, several bool, send mysql.ResultSpoolFn) (string, error) {
	stmt, rest, err := connectionOf(c).session.Recognize(text, several)
	if err != nil {
		return "", clientError(err)
	}
	succeeded, err := respond(ctx, c, stmt, false, func(r *sqltypes.Result) error { return send(r, rest != "") })
	if !succeeded {
		return "", err
	}
	return rest, nil
}

func (h handler) ComPrepare(ctx context.Context, c *mysql.Conn, _ string, data *mysql.PrepareData) ([]*query.Field, error) {
	conn := connectionOf(c)
	text := conn.screen.toPrepare
	conn.screen.toPrepare = ""
	fields, err := h.prepare(ctx, c, text, data)
	if err != nil {
		delete(c.PrepareData, data.StatementID)
		return nil, clientError(err)
	}
	return fields, nil
}

func (h handler) prepare(ctx context.Context, c *mysql.Conn, text string, data *mysql.PrepareData) ([]*query.Field, error) {
	conn := connectionOf(c)
	if limit := h.server.opts.MaxPreparedStatements; len(c.PrepareData) > limit {
		return nil, errTooManyStatements(limit)
	}
	// vitess does not say when a statement is closed.
	if len(conn.prepared) > 2*len(c.PrepareData) {
		maps.DeleteFunc(conn.prepared, func(id uint32, _ *Statement) bool { return c.PrepareData[id] == nil })
	}
	n := placeholders(text)
	if n > math.MaxUint16-7 { // vitess overflows in sizing the bitmap of NULLs
		return nil, errTooManyParams
	}
	stmt, schema, err := conn.session.Prepare(ctx, text)
	if err != nil {
		return nil, err
	}
	data.ParamsCount, data.ParamsType, data.BindVars = uint16(n), make([]int32, n), make(map[string]*query.BindVariable, n)
	conn.prepared[data.StatementID] = stmt
	return describeColumns(conn.session.Context(ctx, text), schema), nil
}

func (handler) ComStmtExecute(ctx context.Context, c *mysql.Conn, data *mysql.PrepareData, send func(*sqltypes.Result) error) error {
	conn := connectionOf(c)
	args := make([]plancache.Arg, data.ParamsCount)
	for i := range args {
		bound := data.BindVars[plancache.ParamName(i)]
		if bound == nil {
			return clientError(errParamCount(len(args), i))
		}
		args[i] = argument(query.Type(data.ParamsType[i]), bound)
	}
	_, err := respond(ctx, c, conn.session.Bind(conn.prepared[data.StatementID], args), true, send)
	return err
}

// respond runs a statement and sends its result. The error is for vitess to send.
func respond(ctx context.Context, c *mysql.Conn, stmt *Statement, binary bool, send func(*sqltypes.Result) error) (succeeded bool, _ error) {
	conn := connectionOf(c)
	out := &conn.reply
	out.reset(c, binary, send)
	err := conn.execute(ctx, stmt, out)
	setStatus(c, conn.session)
	switch {
	case err == nil:
		err = out.flush()
		return err == nil, err
	case !out.sent:
		return false, clientError(err)
	}
	err, conn.screen.failure = c.FlushBuffer(), clientError(err)
	return false, err
}

func (conn *connection) execute(ctx context.Context, stmt *Statement, out Sink) error {
	if conn.link.closing.Load() {
		return errShutdown
	}
	// An upload reads from the client, and notices for itself if that is gone.
	if _, uploads := stmt.ast.(*sqlparser.Load); !uploads {
		conn.watch.begin(&conn.session.activity)
		defer conn.watch.end()
	}
	defer conn.screen.uploading.Store(false)
	return conn.session.Execute(ctx, stmt, nil, out)
}

func setStatus(c *mysql.Conn, s *Session) {
	c.StatusFlags &^= uint16(mysql.ServerStatusAutocommit | mysql.ServerInTransaction)
	if s.settings.autocommit {
		c.StatusFlags |= uint16(mysql.ServerStatusAutocommit)
	}
	if s.InTransaction() {
		c.StatusFlags |= uint16(mysql.ServerInTransaction)
	}
}
