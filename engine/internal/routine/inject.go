package routine

import (
	"reflect"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// inject puts the routine's variables into a leaf's tree.
//
// A name is a variable wherever an expression may stand, unless it is qualified.
// Where only a column may stand, as in an INSERT's list or left of an UPDATE's =,
// the tree's field is not an Expr, and so is passed over.
//
// vitess's own Walk leaves out whole clauses, and a name that is missed would be
// taken for a column. So this goes by reflection, over the exported fields.
func (p *parser) inject(tree sqlparser.Statement) {
	in := injector{parser: p}
	switch tree := tree.(type) {
	case *sqlparser.AlterTable:
	case *sqlparser.DDL:
		// The names in checks, defaults and generated columns outlive the routine.
		if in.walk(reflect.ValueOf(tree.ViewSpec)); in.found {
			p.fail(errViewVariable.with())
		}
		in.walk(reflect.ValueOf(tree.OptSelect))
	default:
		in.walk(reflect.ValueOf(tree))
	}
}

type injector struct {
	*parser
	found bool
}

var (
	nodeType = reflect.TypeFor[sqlparser.SQLNode]()
	exprType = reflect.TypeFor[sqlparser.Expr]()
)

func (in *injector) walk(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			in.prepare(v.Interface())
			in.walk(v.Elem())
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); field.CanSet() {
				in.walk(field)
			}
		}
	case reflect.Slice:
		for i := 0; i < v.Len() && v.Type().Elem().Kind() != reflect.Uint8; i++ {
			in.walk(v.Index(i))
		}
	case reflect.Interface:
		if v.IsNil() || !v.Type().Implements(nodeType) {
			return
		}
		if v.Type() == exprType {
			v.Set(reflect.ValueOf(in.replacement(v.Interface().(sqlparser.Expr))))
		}
		// What an interface holds cannot be changed in place.
		held := reflect.New(v.Elem().Type()).Elem()
		held.Set(v.Elem())
		in.walk(held)
		v.Set(held)
	}
}

// prepare deals with the nodes whose variables need more than replacing.
func (in *injector) prepare(node any) {
	switch n := node.(type) {
	case *sqlparser.Select:
		for _, selected := range n.SelectExprs {
			if column, ok := selected.(*sqlparser.AliasedExpr); ok && column.As.IsEmpty() && in.variableAt(column.Expr) != nil {
				column.As = column.Expr.(*sqlparser.ColName).Name
			}
		}
	case *sqlparser.Limit:
		for _, count := range []*sqlparser.Expr{&n.Offset, &n.Rowcount} {
			if v := in.variableAt(*count); v != nil {
				if v.typ != nil && !types.IsInteger(v.typ) {
					in.fail(errLimitType.with())
				}
				*count = injected(rowCount{v})
			}
		}
	}
}

func (in *injector) replacement(e sqlparser.Expr) sqlparser.Expr {
	if v := in.variableAt(e); v != nil {
		return injected(v)
	}
	// SUBSTRING(x FROM 1 FOR 2) has room only for a column.
	if s, ok := e.(*sqlparser.SubstrExpr); ok && s.Name != nil && in.variableAt(s.Name) != nil {
		call := &sqlparser.FuncExpr{Name: sqlparser.NewColIdent("substring")}
		for _, arg := range []sqlparser.Expr{s.Name, s.From, s.To} {
			if arg != nil {
				call.Exprs = append(call.Exprs, &sqlparser.AliasedExpr{Expr: arg})
			}
		}
		return call
	}
	return e
}

// variableAt returns the variable that e names, or nil.
func (in *injector) variableAt(e sqlparser.Expr) (v *variable) {
	switch name, _ := e.(*sqlparser.ColName); {
	case name == nil:
	case name.Qualifier.IsEmpty():
		v = in.scope.variable(name.Name.String())
	case name.Qualifier.DbQualifier.IsEmpty():
		v = in.field(name.Qualifier.Name.String(), name.Name.String())
	}
	in.found = in.found || v != nil
	return v
}

func injected(e sqlparser.Injectable) sqlparser.Expr {
	return sqlparser.InjectedExpr{Expression: e, Auth: sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE}}
}
