package importer

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// The columns that a new table gets beside the file's.
const (
	keyColumn      = "row_id"
	geometryColumn = "geom"
)

// planTable plans a new table.
func (f *File) planTable(ctx context.Context, p *plan, fileMark byte) error {
	given, err := f.givenTypes()
	if err != nil {
		return err
	}
	l, taken := p.location, map[string]bool{}
	if l != nil {
		l.column = cmp.Or(f.opts.GeometryColumn, geometryColumn)
		if err := l.setSRID(l.srid); err != nil {
			return err
		}
		f.noteFlattening(p)
	}
	for _, field := range f.keptFields(l) {
		c := column{name: f.layout.Columns[field].Name, field: field, sqlType: given[field]}
		if err := f.chooseType(p, &c, fileMark); err != nil {
			return err
		}
		p.columns, taken[strings.ToLower(c.name)] = append(p.columns, c), true
	}
	if l != nil {
		p.makeRoom(l.column, taken)
	}
	return f.writeCreate(ctx, p, taken)
}

// keptFields lists the fields that get columns of their own, in order.
func (f *File) keptFields(l *location) (fields []int) {
	for field, name := range f.names() {
		// A column that is the table's geometry as text is not kept twice, unless it holds more.
		absorbed := l != nil && field == l.shape && (f.layout.Features && field == dataset.FeatureGeometry ||
			strings.EqualFold(name, l.column) && f.profiles[field].shapes.flattened == 0)
		if name != "" && !absorbed {
			fields = append(fields, field)
		}
	}
	if at := slices.Index(fields, dataset.FeatureZ); f.layout.Features && at >= 0 {
		fields = append(slices.Delete(fields, at, at+1), dataset.FeatureZ)
	}
	return fields
}

func (f *File) noteFlattening(p *plan) {
	if l := p.location; f.layout.Features && l.shape == dataset.FeatureGeometry {
		if s := f.profiles[l.shape].shapes; s.flattened > s.flattenedPoints {
			p.notef("%s that are not points lost their third coordinate, as geometry has two.", plural(s.flattened-s.flattenedPoints, "feature"))
		}
	}
}

var typeFlag = regexp.MustCompile(`(?i)^(.+)=\s*([a-z]+(?: ?\(\d+(?:, ?\d+)?\))?(?: unsigned)?)$`)

// givenTypes returns the types of --type by field.
func (f *File) givenTypes() (map[int]string, error) {
	types := map[int]string{}
	for _, flag := range f.opts.Types {
		m := typeFlag.FindStringSubmatch(flag)
		if m == nil || classOf(m[2]) == spatial {
			return nil, fmt.Errorf("--type %q: expected a column and a type other than geometry, such as zip=CHAR(5)", flag)
		}
		field, err := f.column("--type", m[1])
		if err != nil {
			return nil, err
		}
		types[field] = strings.ToUpper(m[2])
	}
	return types, nil
}

func (f *File) chooseType(p *plan, c *column, fileMark byte) error {
	r, err := f.spell(c, p.location, fileMark)
	profile := &f.profiles[c.field]
	switch l := p.location; {
	case c.sqlType != "":
	case l != nil && (c.field == l.x || c.field == l.y):
		c.sqlType = "DOUBLE"
	default:
		c.sqlType = profile.sqlType(r)
		if why := profile.whyText(); classOf(c.sqlType) == textual && why != "" {
			p.notef("Column %q is text %s.", c.name, why)
		}
		if c.sqlType == "TEXT" && indexFold(f.opts.PrimaryKey, c.name) >= 0 {
			c.sqlType = "VARCHAR(768)" // a key cannot be TEXT
		}
		if err != nil {
			return err
		}
	}
	if c.class = classOf(c.sqlType); !c.class.numeric() {
		return nil
	}
	return err
}

// makeRoom renames the file's column of the given name, if it has one.
func (p *plan) makeRoom(name string, taken map[string]bool) {
	if at := p.position(name); at >= 0 {
		p.columns[at].name = dataset.Distinct(name, taken)
		p.notef("The file's column %q is %q in the table.", name, p.columns[at].name)
	}
	taken[strings.ToLower(name)] = true
}

func (p *plan) position(name string) int {
	return slices.IndexFunc(p.columns, func(c column) bool { return strings.EqualFold(c.name, strings.TrimSpace(name)) })
}

func (f *File) writeCreate(ctx context.Context, p *plan, taken map[string]bool) error {
	var lines []string
	for _, c := range p.columns {
		lines = append(lines, identifier(c.name)+" "+c.sqlType)
	}
	const counter = " BIGINT PRIMARY KEY AUTO_INCREMENT"
	key, err := f.keyList(p, "--primary-key", f.opts.PrimaryKey)
	// An export brings its key along, and so comes back as the same rows.
	at, brought := p.position(keyColumn), false
	if err == nil && key == "" && at >= 0 && p.columns[at].sqlType == "BIGINT" {
		brought, err = f.isKey(ctx, p.columns[at])
	}
	switch {
	case err != nil:
		return err
	case key != "":
	case brought:
		lines[at] = identifier(p.columns[at].name) + counter
	default:
		lines = slices.Insert(lines, 0, dataset.Distinct(keyColumn, taken)+counter)
	}
	if l := p.location; l != nil {
		sqlType := "POINT"
		if l.shape >= 0 && (f.profiles[l.shape].shapes.various || f.profiles[l.shape].filled == 0) {
			sqlType = "GEOMETRY"
		}
		// A SPATIAL INDEX would refuse a row that has no coordinates.
		lines = append(lines, fmt.Sprintf("%s %s SRID %d", identifier(l.column), sqlType, l.srid),
			fmt.Sprintf("KEY %[1]s (%[1]s) COMMENT 'pkd'", identifier(l.column)))
	}
	if key != "" {
		lines = append(lines, "PRIMARY KEY ("+key+")")
	}
	indexNames := map[string]bool{"primary": true, strings.ToLower(cmp.Or(f.opts.GeometryColumn, geometryColumn)): true}
	for _, names := range f.opts.Indexes {
		list, err := f.keyList(p, "--index", names)
		if err != nil {
			return err
		}
		name := dataset.Distinct(fmt.Sprintf("%.64s", strings.Join(names, "_")), indexNames)
		lines = append(lines, fmt.Sprintf("KEY %s (%s) COMMENT 'pkd'", identifier(name), list))
	}
	p.create = "CREATE TABLE " + identifier(f.opts.Table) + " (\n  " + strings.Join(lines, ",\n  ") + "\n)"
	return nil
}

// keyList checks the columns that a flag lists, and returns them as SQL.
func (f *File) keyList(p *plan, flag string, names []string) (string, error) {
	if len(names) > index.MaxDims {
		return "", fmt.Errorf("%s lists %d columns, and takes %d at most", flag, len(names), index.MaxDims)
	}
	list := make([]string, len(names))
	for i, name := range names {
		at := p.position(name)
		if at < 0 {
			return "", fmt.Errorf("%s: there is no column %q; the file has %s", flag, name, quoteAll(f.names()))
		}
		c := p.columns[at]
		if flag == "--index" && !c.class.numeric() && c.class != temporal {
			return "", fmt.Errorf("--index takes numbers and dates, and column %q is %s; see --null and --type",
				c.name, strings.TrimSpace(c.sqlType+" "+f.profiles[c.field].whyText()))
		}
		list[i] = identifier(c.name)
	}
	return strings.Join(list, ", "), nil
}

var plainName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)

// identifier quotes a name only if it needs it, as people are to read the SQL.
func identifier(name string) string {
	if plainName.MatchString(name) && sqlparser.String(sqlparser.NewColIdent(name)) == name {
		return name
	}
	return sqltext.QuoteName(name)
}
