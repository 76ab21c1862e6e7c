package routine

import (
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/storage"
)

// A Source is a statement for the host: a command, or else a tree that has the
// routine's variables in it.
type Source struct {
	dialect.Parsed
	Command Command
}

// A leaf is a statement for the host. An expression is a SELECT of it.
type leaf struct {
	Source
	// statement is nil until the first run.
	statement Statement
}

func (p *parser) leaf(text string) *leaf {
	if p.err != nil {
		return nil
	}
	for t := range dialect.Lexer(p.options).Tokens(text) {
		if t.Is("?") {
			p.object(sql.ErrSyntaxError.New("syntax error: a routine cannot have placeholders"))
		}
	}
	command, err := ParseCommand(text, false, p.options)
	if p.fail(err); err != nil || command.Command != nil {
		return &leaf{Source: Source{dialect.Parsed{Text: text}, command.Command}}
	}
	parsed, err := dialect.Parse(text, false, p.options)
	if p.fail(err); err == nil {
		p.inject(parsed.Tree)
	}
	return &leaf{Source: Source{Parsed: parsed}}
}

// expressionText reads up to the given words, or else to the end of the statement.
func (p *parser) expressionText(end ...string) string {
	atEnd := func() bool { return len(end) > 0 && p.at(end...) }
	if p.atStatementEnd() || atEnd() || p.at("SELECT") {
		p.unexpected()
	}
	return p.textOf(func() { p.skipTo(atEnd) })
}

// expression reads as expressionText does. The parentheses keep out a second
// column, an alias, and any clause.
func (p *parser) expression(end ...string) *leaf {
	return p.leaf("SELECT (" + p.expressionText(end...) + ")")
}

// test is expression for a condition.
func (p *parser) test(end ...string) *leaf {
	return p.leaf("SELECT (" + p.expressionText(end...) + ") IS TRUE")
}

// expr is expression for a part of a larger one.
func (p *parser) expr(end ...string) sqlparser.Expr { return p.parseExpr(p.expressionText(end...)) }

func (p *parser) parseExpr(text string) sqlparser.Expr {
	if l := p.leaf("SELECT (" + text + ")"); p.err == nil {
		if query, ok := l.Tree.(*sqlparser.Select); ok {
			if column, ok := query.SelectExprs[0].(*sqlparser.AliasedExpr); ok {
				return column.Expr
			}
		}
		p.unexpected()
	}
	return nil
}

func (p *parser) selecting(e sqlparser.Expr) *leaf {
	if p.err != nil {
		return nil
	}
	return &leaf{Source: Selecting(e)}
}

// Selecting returns the query whose one row has the values of some expressions.
func Selecting(exprs ...sqlparser.Expr) Source {
	query := new(sqlparser.Select)
	for i, e := range exprs {
		query.SelectExprs = append(query.SelectExprs, &sqlparser.AliasedExpr{Expr: e, As: sqlparser.NewColIdent("value " + strconv.Itoa(i+1))})
	}
	return Source{Parsed: dialect.Parsed{Tree: query, Text: sqlparser.String(query), LockMode: storage.Exclusive}}
}

func integer(n int) sqlparser.Expr { return sqlparser.NewIntVal([]byte(strconv.Itoa(n))) }

func (l *leaf) compiled(f *frame) Statement {
	if l.statement == nil {
		l.statement = f.routine.host.Compile(l.Source)
	}
	return l.statement
}

func (l *leaf) rows(f *frame, single bool) (Result, error) {
	defer f.collect()
	return l.compiled(f).Query(f.ctx, single)
}

// value evaluates an expression, which is not a statement to ROW_COUNT() and FOUND_ROWS().
func (l *leaf) value(f *frame) (Value, error) {
	defer KeepCounts(f.ctx)()
	result, err := l.rows(f, true)
	if err != nil {
		return Value{}, err
	}
	value := result.First()[0]
	if types.IsTuple(value.Type) {
		return Value{}, errOperandColumns.with()
	}
	return value, nil
}

// integer returns 0 for NULL.
func (l *leaf) integer(f *frame) (int, error) {
	value, err := l.value(f)
	if err == nil {
		value, err = value.as(f.ctx, types.Int32, "")
	}
	n, _ := value.Datum.(int32)
	return int(n), err
}

func (l *leaf) holds(f *frame) (bool, error) {
	n, err := l.integer(f)
	return n != 0, err
}

// KeepCounts returns a function that puts ROW_COUNT() and FOUND_ROWS() back as they are now.
func KeepCounts(ctx *sql.Context) (restore func()) {
	last := ctx.GetLastQueryInfo()
	affected, found := last.RowCount.Load(), last.FoundRows.Load()
	return func() {
		last.RowCount.Store(affected)
		last.FoundRows.Store(found)
	}
}
