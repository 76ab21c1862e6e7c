package routine

import "github.com/dolthub/go-mysql-server/sql"

// A cursor reads all of its rows on opening, as MySQL's does, and so does not see
// what is written afterwards.
type cursor struct {
	name  string
	query *leaf
	slot  int
}

type (
	opening  struct{ *cursor }
	closing  struct{ *cursor }
	fetching struct {
		*cursor
		targets []Target
	}
)

func (p *parser) cursor() *cursor {
	name := p.name()
	c, found := lookUp(p.scope, name, func(s *scope) map[string]*cursor { return s.cursors })
	if !found {
		p.fail(sql.ErrCursorNotFound.New(name))
	}
	return c
}

func (p *parser) fetching() action {
	_ = p.accept("NEXT", "FROM") || p.accept("FROM")
	c := p.cursor()
	p.expect("INTO")
	return fetching{c, p.targets()}
}

func (c opening) do(f *frame) error {
	if f.cursors[c.slot] != nil {
		return sql.ErrCursorAlreadyOpen.New(c.name)
	}
	result, err := c.query.rows(f, false)
	if err == nil {
		f.cursors[c.slot] = &result
	}
	return err
}

func (c closing) do(f *frame) error {
	if f.cursors[c.slot] == nil {
		return sql.ErrCursorNotOpen.New(c.name)
	}
	f.cursors[c.slot] = nil
	return nil
}

func (c fetching) do(f *frame) error {
	open := f.cursors[c.slot]
	switch {
	case open == nil:
		return sql.ErrCursorNotOpen.New(c.name)
	case len(open.Schema) != len(c.targets):
		return sql.ErrFetchIncorrectCount.New()
	case len(open.Rows) == 0:
		return errNoData.with()
	}
	values := open.First()
	open.Rows[0], open.Rows = nil, open.Rows[1:]
	return assignAll(f.ctx, c.targets, values)
}
