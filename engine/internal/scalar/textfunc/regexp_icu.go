//go:build !gms_pure_go

package textfunc

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// With cgo, go-mysql-server matches by ICU, as MySQL does.
func init() {
	defineByICU("regexp_like", 2, 3, function.NewRegexpLike)
	defineByICU("regexp_instr", 2, 6, function.NewRegexpInstr)
	defineByICU("regexp_substr", 2, 5, function.NewRegexpSubstr)
	defineByICU("regexp_replace", 3, 6, function.NewRegexpReplace)
}

// defineByICU defines a function whose required arguments are all strings.
func defineByICU(name string, least, most int, build func(*sql.Context, ...sql.Expression) (sql.Expression, error)) {
	define(least, most, func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		a, err := mixedAlphabet(ctx, name, args[:2]...)
		if err != nil {
			return scalar.Binding{}, err
		}
		// It is given columns, since it would keep what it makes of anything else.
		fields, values := slices.Clone(args), make([]scalar.Evaluator, len(args))
		for i, arg := range args {
			typ := arg.Type(ctx)
			if values[i] = arg.Eval; i < least {
				typ = types.CreateLongText(a.Collation)
				values[i] = scalar.Converting(ctx, arg, typ)
			}
			fields[i] = expression.NewGetField(i, typ, "", true)
		}
		model, err := build(ctx, fields...)
		if err != nil {
			return scalar.Binding{}, err
		}
		eval := func(ctx *sql.Context, row sql.Row) (_ any, err error) {
			given := make(sql.Row, len(values))
			for i, value := range values {
				if given[i], err = value(ctx, row); err != nil {
					return nil, err
				}
			}
			pattern, _ := given[1].(string)
			if len(pattern) > longestPattern {
				return nil, errPatternSize
			}
			if name == "regexp_replace" {
				with, _ := given[2].(string)
				if err := checkGroups(pattern, with); err != nil {
					return nil, err
				}
			}
			// Once there are flags, it would no longer ask the collation about case.
			if flags, ok := given[len(given)-1].(string); ok && len(given) == most && strings.HasSuffix(a.Collation.Name(), "_ci") {
				given[most-1] = "i" + flags
			}
			call, _ := build(ctx, fields...) // as the model was
			defer call.(sql.Disposable).Dispose(ctx)
			return call.Eval(ctx, given)
		}
		if types.IsText(model.Type(ctx)) {
			return a.result(scalar.LongestText, eval)
		}
		return scalar.Binding{Type: model.Type(ctx), Eval: eval}, nil
	}, name)
}

var (
	groupOpening   = regexp.MustCompile(`(?s)\\.|\(\?<[A-Za-z]|\(\??`)
	groupReference = regexp.MustCompile(`(?s)\\.|\$[0-9{]?`)
)

// checkGroups refuses a replacement that names a group which the pattern lacks. The library
// would drop ICU's error, and give as much of the result as it had.
func checkGroups(pattern, with string) error {
	groups := 0
	for _, token := range groupOpening.FindAllString(pattern, -1) {
		if token[0] == '(' && token != "(?" {
			groups++
		}
	}
	for _, token := range groupReference.FindAllString(with, -1) {
		switch {
		case token == "$":
			return errGroupName
		case token[0] == '$' && token[1] != '{' && int(token[1]-'0') > groups:
			return errOutOfBounds
		}
	}
	return nil
}
