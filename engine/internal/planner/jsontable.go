package planner

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/engine/internal/scalar/jsonfunc"
	"github.com/pkdb/pkdb/engine/internal/scalar/jsonpath"
)

func (b *binder) jsonTable(s *scope, e *sqlparser.JSONTableExpr) *from {
	data, name := b.value(s.in(false, false), e.Data), e.Alias.String()
	// go-mysql-server reads the columns' types, in the order in which they are written.
	schema := b.borrowTable(&sqlparser.JSONTableExpr{Data: Inject(data), Spec: e.Spec, Alias: e.Alias}).(*plan.Project).Child.Schema(b.ctx)
	for _, c := range schema {
		if text, ok := c.Type.(sql.TypeWithCollation); ok && text.Collation() == sql.Collation_Unspecified {
			var err error
			c.Type, err = text.WithNewCollation(b.ctx.GetCollation())
			b.check(err)
		}
	}
	place := 0
	root := b.jsonLevel(s, e.Spec, schema, &place)
	node := &exec.JSONTable{Name: name, Data: data, Rows: jsonfunc.Table(b.ctx, data, root, len(schema))}
	return b.source(s, &table{name: name}, schema, &joins.Source{Node: node, Rows: guessedRows}, true)
}

func (b *binder) jsonLevel(s *scope, spec *sqlparser.JSONTableSpec, schema sql.Schema, place *int) jsonfunc.Level {
	level := jsonfunc.Level{Path: b.jsonPath(spec.Path)}
	for _, c := range spec.Columns {
		if c.Spec != nil {
			level.Nested = append(level.Nested, b.jsonLevel(s, c.Spec, schema, place))
			continue
		}
		if types.IsGeometry(schema[*place].Type) {
			b.check(backend.Unsupported("geometry columns in JSON_TABLE; take the column as JSON, and use ST_GeomFromGeoJSON"))
		}
		level.Columns = append(level.Columns, jsonfunc.Column{
			Column: schema[*place], Place: *place, Path: b.jsonPath(cmp.Or(c.Opts.Path, "$")),
			Ordinal: bool(c.Type.Autoincrement), Exists: c.Opts.Exists,
			OnEmpty: b.jsonFallback(s, c.Opts.ErrorOnEmpty, c.Opts.ValOnEmpty),
			OnError: b.jsonFallback(s, c.Opts.ErrorOnError, c.Opts.ValOnError),
		})
		*place++
	}
	return level
}

func (b *binder) jsonPath(text string) jsonpath.Path {
	p, err := jsonpath.Parse(text)
	if err != nil {
		b.refuse(3143, "42000", "%v", err)
	}
	return p
}

func (b *binder) jsonFallback(s *scope, fails bool, literal sqlparser.Expr) jsonfunc.Fallback {
	if literal == nil {
		return jsonfunc.Fallback{Fails: fails}
	}
	v, err := jsonfunc.DefaultOf(b.ctx, b.value(s, literal))
	b.check(err)
	return jsonfunc.Fallback{Default: v}
}
