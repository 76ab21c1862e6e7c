package importer

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// A tableColumn is a column of an existing table.
type tableColumn struct {
	name, sqlType       string
	required, generated bool
	srid                sql.Null[uint32]
}

// describe returns nil if there is no such table.
func describe(ctx context.Context, conn *sql.Conn, table string) (columns []tableColumn, err error) {
	rows, err := conn.QueryContext(ctx, `SELECT column_name, column_type, is_nullable = 'NO', extra, srs_id
		FROM information_schema.columns WHERE table_schema = DATABASE() AND LOWER(table_name) = LOWER(?) ORDER BY ordinal_position`, table)
	if err != nil {
		return nil, err
	}
	for err == nil && rows.Next() {
		var c tableColumn
		var extra sql.NullString
		err = rows.Scan(&c.name, &c.sqlType, &c.required, &extra, &c.srid)
		c.generated = strings.HasSuffix(extra.String, " GENERATED")
		c.required = c.required && !strings.Contains(extra.String, "auto_increment")
		columns = append(columns, c)
	}
	return columns, cmp.Or(err, rows.Err(), rows.Close())
}

// planAppend matches the file's columns with the table's, by name.
func (f *File) planAppend(ctx context.Context, conn *sql.Conn, p *plan, table []tableColumn, fileMark byte) error {
	if o := f.opts; o.Types != nil || o.PrimaryKey != nil || o.Indexes != nil {
		return fmt.Errorf("table %q exists, and --type, --primary-key and --index are for a new one", o.Table)
	}
	var views int
	err := conn.QueryRowContext(ctx, `SELECT COALESCE(MAX(table_rows), 0), COUNT(IF(table_type = 'VIEW', 1, NULL)) FROM information_schema.tables
		WHERE table_schema = DATABASE() AND LOWER(table_name) = LOWER(?)`, f.opts.Table).Scan(&p.oldRows, &views)
	if err != nil {
		return err
	}
	if views > 0 {
		return fmt.Errorf("%q is a view; import into the table beneath it", f.opts.Table)
	}
	if err := f.placeGeometry(ctx, conn, p, table); err != nil {
		return err
	}
	l := p.location
	var unknown []string
	for _, field := range f.keptFields(l) {
		c := column{name: f.layout.Columns[field].Name, field: field}
		at := slices.IndexFunc(table, func(t tableColumn) bool { return strings.EqualFold(t.name, c.name) })
		switch {
		case (at < 0 || l != nil && table[at].name == l.column) && l != nil && (field == l.x || field == l.y || field == l.shape):
			continue
		case at < 0 || l != nil && table[at].name == l.column:
			unknown = append(unknown, c.name)
			continue
		case table[at].generated:
			p.notef("Column %q was left out, as the table computes it.", c.name)
			continue
		}
		c.name, c.sqlType, c.required = table[at].name, table[at].sqlType, table[at].required
		if c.class = classOf(c.sqlType); c.class.numeric() {
			_, err = f.spell(&c, l, fileMark)
		} else if c.class == spatial {
			c.srs, err = geoval.LookupSRS(cmp.Or(table[at].srid.V, f.profiles[field].shapes.srid))
		} else if f.profiles[field].zoned && strings.HasPrefix(strings.ToLower(c.sqlType), "timestamp") {
			p.notef("Column %q has times in UTC, so the import ran in that time zone.", c.name)
			_, err = conn.ExecContext(ctx, "SET time_zone = '+00:00'")
		}
		if err != nil {
			return err
		}
		p.columns = append(p.columns, c)
	}
	if unknown != nil {
		return fmt.Errorf("table %q has no column %s; add what it lacks, or leave it out with --ignore", f.opts.Table, quoteAll(unknown))
	}
	return nil
}

// placeGeometry chooses the column that gets the file's geometry, and its SRID.
func (f *File) placeGeometry(ctx context.Context, conn *sql.Conn, p *plan, table []tableColumn) error {
	l := p.location
	candidates := slices.DeleteFunc(slices.Clone(table), func(c tableColumn) bool { return classOf(c.sqlType) != spatial || c.generated })
	if l == nil {
		if len(candidates) > 0 && !f.opts.NoGeometry && f.records > 0 {
			return fmt.Errorf("found no coordinates for column %q; name them with --lat and --lon, --x and --y, or --wkt, or pass --no-geometry", candidates[0].name)
		}
		return nil
	}
	wanted := cmp.Or(f.opts.GeometryColumn, geometryColumn)
	at := slices.IndexFunc(candidates, func(c tableColumn) bool { return strings.EqualFold(c.name, wanted) })
	switch {
	case at >= 0:
	case f.opts.GeometryColumn != "":
		return fmt.Errorf("--geometry-column: table %q has no geometry column %q", f.opts.Table, wanted)
	case len(candidates) > 1:
		return fmt.Errorf("table %q has several geometry columns; choose with --geometry-column", f.opts.Table)
	case len(candidates) == 0:
		p.location = nil
		p.notef("The table has no geometry column to fill.")
		return nil
	}
	c := candidates[max(at, 0)]
	l.column, l.required = c.name, c.required
	f.noteFlattening(p)
	if !c.srid.Valid {
		// Distances cannot be taken between systems, so new rows follow the old.
		err := conn.QueryRowContext(ctx, fmt.Sprintf("SELECT ST_SRID(%[1]s) FROM %[2]s WHERE %[1]s IS NOT NULL LIMIT 1",
			sqltext.QuoteName(c.name), sqltext.QuoteName(f.opts.Table))).Scan(&c.srid)
		if errors.Is(err, sql.ErrNoRows) {
			return l.setSRID(l.srid)
		} else if err != nil {
			return err
		}
	}
	if err := l.setSRID(c.srid.V); err != nil {
		return err
	}
	// A plane with no name takes any coordinates as they are.
	if l.srid != c.srid.V && (f.opts.SRID != nil || c.srid.V != 0 && (l.certain || l.degrees && l.srs.Earth == nil)) {
		return fmt.Errorf("the coordinates are in SRID %d and column %q has SRID %d, and an import does not transform them; if they are right as they are, pass --srid %[3]d",
			l.srid, c.name, c.srid.V)
	}
	return nil
}
