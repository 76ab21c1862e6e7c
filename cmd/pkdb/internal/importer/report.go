package importer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/internal/geoval"
)

// A Report tells of an import that took effect.
type Report struct {
	file *File
	plan *plan
	outcome
	// rejects is the file of the skipped rows, and reasons has the first of theirs.
	rejects string
	reasons []string
}

// String says what was inferred and stored, and ends with a query to try.
func (r *Report) String() string {
	f, p := r.file, r.plan
	verb := "Appended %s to %s"
	if p.create != "" {
		verb = "Imported %s into the new table %s"
	}
	lines := []string{fmt.Sprintf(verb+".", plural(r.sent-uint64(len(r.refused)), "row"), identifier(f.opts.Table)),
		"Format: " + strings.Join(f.layout.Description, ", ") + "."}
	if l := p.location; l != nil {
		lines = append(lines, fmt.Sprintf("Geometry: %s, from %s.", identifier(l.column), r.origin()))
	} else if p.create != "" && !f.opts.NoGeometry {
		lines = append(lines, "Geometry: none, as no coordinates were found (--lat and --lon, --x and --y, or --wkt name them).")
	}
	if r.unlocated > 0 {
		lines = append(lines, fmt.Sprintf("Kept %s with no coordinates, with a NULL %s; the first is on %s.",
			plural(r.unlocated, "row"), identifier(p.location.column), r.firstUnlocated))
	}
	lines = slices.Concat(lines, f.layout.Notes, p.notes)
	if r.skipped() > 0 {
		lines = append(lines, fmt.Sprintf("Skipped %s, written to %s:", plural(r.skipped(), "bad row"), r.rejects))
		for _, reason := range r.reasons {
			lines = append(lines, "  "+reason)
		}
	}
	if p.create != "" {
		lines = append(lines, "", p.create+";")
	}
	return strings.Join(append(lines, "", "Try this in pkdb sql:", r.query(), ""), "\n")
}

func plural(n uint64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func (r *Report) origin() string {
	l, columns := r.plan.location, r.file.layout.Columns
	system := fmt.Sprintf("SRID %d", l.srs.ID)
	if l.srs.ID == 0 {
		system = "planar"
	}
	switch {
	case l.degrees:
		return fmt.Sprintf("latitude %q and longitude %q; %s", columns[l.y].Name, columns[l.x].Name, system)
	case l.shape < 0:
		return fmt.Sprintf("x %q and y %q; %s", columns[l.x].Name, columns[l.y].Name, system)
	case r.file.layout.Features && l.shape == dataset.FeatureGeometry:
		return "the features; " + system
	case !l.certain && r.plan.create != "":
		system += ", as its coordinates suggest (--srid sets this)"
	}
	return fmt.Sprintf("column %q; %s", columns[l.shape].Name, system)
}

// query returns one that finds the neighbours of one of the rows.
func (r *Report) query() string {
	table, l := identifier(r.file.opts.Table), r.plan.location
	if indexes := r.file.opts.Indexes; l == nil && indexes != nil {
		list, _ := r.file.keyList(r.plan, "--index", indexes[0]) // the plan has checked it
		return fmt.Sprintf("SELECT * FROM %s ORDER BY KD_DISTANCE(%s%s) LIMIT 5;", table, list, strings.Repeat(", 0", len(indexes[0])))
	}
	if r.place == nil {
		return fmt.Sprintf("SELECT * FROM %s LIMIT 5;", table)
	}
	point := fmt.Sprintf("POINT(%s, %s)", geoval.AppendDouble(nil, r.place.X), geoval.AppendDouble(nil, r.place.Y))
	if l.srs.ID != 0 {
		point = fmt.Sprintf("ST_SRID(%s, %d)", point, l.srs.ID)
	}
	taken, unit := map[string]bool{}, "distance"
	for _, c := range r.plan.columns {
		taken[strings.ToLower(c.name)] = true
	}
	if l.srs.Earth != nil {
		unit = "metres"
	}
	// A NULL distance would sort first.
	filter := ""
	if r.unlocated > 0 || r.plan.create == "" && !l.required {
		filter = " WHERE " + identifier(l.column) + " IS NOT NULL"
	}
	return fmt.Sprintf("SELECT %s, ST_Distance(%s, %s) AS %s FROM %s%s ORDER BY %[4]s LIMIT 5;",
		r.label(), identifier(l.column), point, dataset.Distinct(unit, taken), table, filter)
}

// label returns the column that best tells people which row is which.
func (r *Report) label() string {
	p := r.plan
	for _, at := range []int{
		p.position("name"), p.position("title"), slices.IndexFunc(p.columns, func(c column) bool { return c.class == textual }),
	} {
		if at >= 0 {
			return identifier(p.columns[at].name)
		}
	}
	return "*"
}
