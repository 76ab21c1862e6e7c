package exec

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/internal/budget"
)

// A Frame holds the arguments of a subplan, and what has been worked out from them. The
// statement has one too, with no arguments.
type Frame struct {
	values sql.Row
	memos  []interface{ Forget() }
}

// NewFrame returns a frame that is forgotten with this one.
func (f *Frame) NewFrame() *Frame {
	inner := new(Frame)
	f.memos = append(f.memos, inner)
	return inner
}

// Forget empties the frame.
func (f *Frame) Forget() {
	f.values = nil
	for _, m := range f.memos {
		m.Forget()
	}
}

// FrameOf returns the frame from which some expressions of one block take arguments, or
// the statement's if they take none.
func FrameOf(statement *Frame, list ...sql.Expression) *Frame {
	for _, e := range list {
		if outer, ok := e.(*Outer); ok {
			return outer.frame
		}
		if f := FrameOf(statement, e.Children()...); f != statement {
			return f
		}
	}
	return statement
}

// A Memo is a value that holds until its frame is forgotten.
type Memo[T any] struct {
	value T
	known bool
	// lease is for the value, and is released with it.
	lease budget.Lease
	// of, if set, is the subplan whose result this is. A volatile one's is not kept.
	of *Subplan
}

// NewMemo returns an empty one.
func NewMemo[T any](f *Frame) *Memo[T] {
	m := new(Memo[T])
	f.memos = append(f.memos, m)
	return m
}

// Forget empties it.
func (m *Memo[T]) Forget() {
	m.lease.Release()
	*m = Memo[T]{of: m.of}
}

// Get returns the value, which it computes if there is none.
func (m *Memo[T]) Get(compute func() (T, error)) (value T, err error) {
	if m.known {
		return m.value, nil
	}
	m.lease.Release()
	if value, err = compute(); err == nil && (m.of == nil || !m.of.Volatile) {
		m.value, m.known = value, true
	}
	return value, err
}

// Like is part of each expression that has the type and the text of another.
type Like struct{ sql.Expression }

// CollationCoercibility implements sql.CollationCoercible.
func (l Like) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, l.Expression)
}

// Changing is the Children of an expression that reads no column, and yet changes from one
// run to the next. Some of go-mysql-server's functions keep their first result for ever,
// unless they find a column among their arguments. This one is at no position.
func Changing(typ sql.Type) []sql.Expression {
	return []sql.Expression{expression.NewGetField(-1, typ, "", true)}
}

// Position returns the one whose value e is, or -1.
func Position(e sql.Expression) int {
	switch e := e.(type) {
	case *expression.GetField:
		return e.Index()
	case *operand:
		return e.position
	}
	return -1
}

// Reads calls visit with each position of a row that e reads.
func Reads(e sql.Expression, visit func(position int)) {
	if position := Position(e); position >= 0 {
		visit(position)
	}
	for _, child := range e.Children() {
		Reads(child, visit)
	}
}

// ReadsRow reports whether e reads any.
func ReadsRow(e sql.Expression) (reads bool) {
	Reads(e, func(int) { reads = true })
	return reads
}

// An Outer is an argument of the subplan in which it stands.
type Outer struct {
	Like
	frame    *Frame
	position int
	children []sql.Expression
}

// Is reports whether both are the same argument.
func (o *Outer) Is(other *Outer) bool { return o.frame == other.frame && o.position == other.position }

// Children implements sql.Expression.
func (o *Outer) Children() []sql.Expression { return o.children }

// WithChildren implements sql.Expression.
func (o *Outer) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) { return o, nil }

// Eval implements sql.Expression.
func (o *Outer) Eval(*sql.Context, sql.Row) (any, error) {
	if o.position >= len(o.frame.values) {
		return nil, nil // a function is trying out its arguments while it is bound
	}
	return o.frame.values[o.position], nil
}

// Operand returns an expression that is like e, and reads its value from a row.
func Operand(position int, e sql.Expression) sql.Expression { return &operand{Like{e}, position} }

type operand struct {
	Like
	position int
}

func (o *operand) Children() []sql.Expression { return nil }

func (o *operand) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return o, nil
}

func (o *operand) Eval(_ *sql.Context, row sql.Row) (any, error) {
	if o.position >= len(row) {
		return nil, nil // as in Outer
	}
	return row[o.position], nil
}

// Once returns e, which reads no column, so that it is evaluated once for each run.
func Once(statement *Frame, e sql.Expression) sql.Expression {
	return &once{Like{e}, statement, NewMemo[any](FrameOf(statement, e))}
}

type once struct {
	Like
	statement *Frame
	value     *Memo[any]
}

func (o *once) Transparent() {}

func (o *once) Children() []sql.Expression { return []sql.Expression{o.Expression} }

func (o *once) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return Once(o.statement, children[0]), nil
}

func (o *once) Eval(ctx *sql.Context, _ sql.Row) (any, error) {
	return o.value.Get(func() (any, error) { return o.Expression.Eval(ctx, nil) })
}

// A Subplan is the plan of a subquery or a derived table.
type Subplan struct {
	Root Node
	// Number tells it from the statement's others.
	Number int
	// Args are what it takes from outside, as the block that calls it sees them.
	Args []sql.Expression
	// Volatile says that it may not give the same rows for the same arguments.
	Volatile bool
	// Ignore makes NULL, with a warning, of several rows where one is wanted.
	Ignore bool
	Frame  *Frame
}

// Take makes an expression of the calling block an argument, and returns it as the
// subplan sees it.
func (p *Subplan) Take(ctx *sql.Context, e sql.Expression) sql.Expression {
	field, isColumn := e.(*expression.GetField)
	position := slices.IndexFunc(p.Args, func(arg sql.Expression) bool {
		other, ok := arg.(*expression.GetField)
		return ok && isColumn && other.Index() == field.Index()
	})
	if position < 0 {
		position, p.Args = len(p.Args), append(p.Args, e)
	}
	return &Outer{Like{e}, p.Frame, position, Changing(e.Type(ctx))}
}

// call sets the arguments. What the frame remembers stays if they are those of the last call.
func (p *Subplan) call(ctx *sql.Context, args []sql.Expression, row sql.Row) error {
	values, err := Evaluate(ctx, args, row)
	if err == nil && !slices.EqualFunc(values, p.Frame.values, identical) {
		p.Frame.Forget()
		p.Frame.values = values
	}
	return err
}

func identical(a, b any) bool {
	switch a.(type) {
	case nil, int8, int16, int32, int64, uint8, uint16, uint32, uint64, string:
		return a == b
	}
	return false
}
