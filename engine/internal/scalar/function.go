package scalar

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/budget"
)

// A Function is an operator or a built-in function.
type Function struct {
	// Name is in lower case.
	Name string
	// Min and Max bound the number of arguments. Max may be Many.
	Min, Max int
	// Adopt, if set, returns the arguments that a call is to hold in place of those given.
	Adopt func(args []sql.Expression) []sql.Expression
	// Bind must not change args. It may be called again, with arguments of the same types.
	Bind func(ctx *sql.Context, args []sql.Expression) (Binding, error)
	// Print is set for what has a syntax of its own, and so cannot be called by its name.
	// A table's definition stores the text, which must parse back to the same call.
	Print  func(args []sql.Expression) string
	Varies Variation
}

// Many is the Max of a function that takes any number of arguments.
const Many = 1 << 30

// A Variation says how often a function's result can change while its arguments do not.
type Variation uint8

// The variations.
const (
	Never Variation = iota
	// ByStatement is for what reads the statement's clock, or a setting of the session.
	ByStatement
	ByCall
)

var functions = map[string]*Function{}

// Define adds to the table, as a package is initialized.
func Define(family ...Function) {
	for _, f := range family {
		if functions[f.Name] != nil {
			panic("scalar: " + f.Name + " is defined twice")
		}
		functions[f.Name] = &f
	}
}

// Lookup returns the function or operator with a name, or nil.
func Lookup(name string) *Function { return functions[name] }

// Callable is Lookup for a name that a statement calls.
func Callable(name string) *Function {
	if f := functions[name]; f != nil && f.Print == nil {
		return f
	}
	return nil
}

// Call binds the function to its arguments.
func (f *Function) Call(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
	if len(args) < f.Min || len(args) > f.Max {
		return nil, mysql.NewSQLError(1582, "42000", "Incorrect parameter count in the call to native function '%s'", f.Name)
	}
	if f.Adopt != nil {
		args = f.Adopt(args)
	}
	c := &Call{Function: f, Args: args, variation: f.Varies}
	for _, arg := range args {
		c.variation = max(c.variation, variation(arg))
	}
	if !c.Resolved() {
		return c, nil // go-mysql-server will give it other children
	}
	var err error
	if c.bound, err = f.Bind(ctx, args); err != nil {
		return nil, err
	}
	if typ := c.bound.Type; types.IsTextBlob(typ) && c.bound.Eval != nil {
		c.bound.Eval = accounted(c.bound.Eval)
	}
	return c, nil
}

// accounted notices long strings as they are made, of which one row can have thousands.
func accounted(eval Evaluator) Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		v, err := eval(ctx, row)
		size := 0
		switch v := v.(type) {
		case string:
			size = len(v)
		case []byte:
			size = len(v)
		}
		if size < budget.Large || err != nil {
			return v, err
		}
		return v, cmp.Or(ctx.Err(), budget.Afford(ctx, int64(size)))
	}
}

// Builtin returns the function as go-mysql-server's catalog holds it.
func (f *Function) Builtin() sql.Function {
	inDefinition := *f
	inDefinition.Bind = func(ctx *sql.Context, args []sql.Expression) (Binding, error) { return f.Bind(Tolerating(ctx), args) }
	return sql.FunctionN{Name: f.Name, Fn: inDefinition.Call}
}
