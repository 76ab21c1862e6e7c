package probe

import (
	"strconv"
	"strings"
)

// The table of operands has one row, with a column for each value. The table of targets has a
// column for each type, as have the keyless one, and the table of keys with a row for each value.
const operandTable, targetTable, keylessTable, keyTable = "operands", "targets", "keyless", "keyed"

// Tables returns the statements that make those. The peers do without indexes on the keys,
// since their answers change with them.
func Tables(indexed bool) []string {
	var operands, values, columns, indexes []string
	rows := make([]string, 20)
	for _, t := range columnTypes {
		for at := range len(t.values) + 1 {
			operands, values = append(operands, t.column(at)+" "+t.definition), append(values, t.valueOrNull(at))
		}
		columns = append(columns, t.target()+" "+t.definition)
		for at := range rows {
			rows[at] += ", " + t.valueOrNull(at)
		}
		if t.isKey() && indexed {
			indexes = append(indexes, ", KEY ("+t.target()+")")
		}
	}
	for at := range rows {
		rows[at] = "(" + strconv.Itoa(at) + rows[at] + ")"
	}
	return []string{
		"SET timestamp = 1709210096.789012", // so that the servers' clocks agree
		"CREATE TABLE " + operandTable + " (" + strings.Join(operands, ", ") + ")",
		"INSERT INTO " + operandTable + " VALUES (" + strings.Join(values, ", ") + ")",
		"CREATE TABLE " + targetTable + " (id INT PRIMARY KEY DEFAULT 1, " + strings.Join(columns, ", ") + ")",
		"CREATE TABLE " + keylessTable + " (" + strings.Join(columns, ", ") + ")",
		"CREATE TABLE " + keyTable + " (id INT PRIMARY KEY, " + strings.Join(columns, ", ") + strings.Join(indexes, "") + ")",
		"INSERT INTO " + keyTable + " VALUES " + strings.Join(rows, ", "),
	}
}

func (t *operandType) valueOrNull(at int) string {
	if at < len(t.values) {
		return t.values[at]
	}
	return "NULL"
}

func (t *operandType) target() string { return t.name + "_" }

func (t *operandType) isKey() bool {
	return t.class != document && t.definition != "TEXT" && t.definition != "BLOB"
}

// keys compares through pkdb's indexes, joins and groups.
func keys() []Subject {
	join, group := Subject{Name: "join"}, Subject{Name: "group"}
	var seeks []Subject
	for _, t := range columnTypes {
		if !t.isKey() {
			continue
		}
		from := " FROM " + keyTable + " k"
		found := "SELECT id" + from + ", " + operandTable + " WHERE " + t.target()
		seeks = append(seeks, one("seek-"+t.name, found+" {=|=|<|>=|<=>} {x}", found+" IN ({x}, {x})")...)
		group.forms = append(group.forms, "SELECT MIN(id)"+from+" GROUP BY "+t.target(),
			"SELECT GROUP_CONCAT(id ORDER BY "+t.target()+", id)"+from+" WHERE "+t.target()+" IS NOT NULL")
		for _, other := range columnTypes {
			join.forms = append(join.forms, "SELECT k.id * 100 + l.id"+from+" JOIN "+keyTable+" l ON k."+t.target()+" = l."+other.target())
		}
	}
	return append(seeks, join, group)
}

// writes has a subject for each column type, named after its column in the table of targets.
// Another deletes from a keyless table, where a row is found again by its stored values.
func writes() (subjects []Subject) {
	erase := Subject{Name: "erase"}
	for _, t := range columnTypes {
		if t.class&(numeral|dateText|timeText) != 0 {
			continue
		}
		fill := strings.NewReplacer("COLUMN", t.target(), "TARGETS", targetTable, "KEYLESS", keylessTable, "OPERANDS", operandTable).Replace
		s := Subject{Name: "store-" + t.name}
		for _, write := range []string{
			"INSERT INTO TARGETS (COLUMN) SELECT {x} FROM OPERANDS",
			"INSERT INTO TARGETS (COLUMN) VALUES ({literal})",
			"INSERT INTO TARGETS (COLUMN) VALUES (NULL);\nUPDATE TARGETS SET COLUMN = {literal}",
			"INSERT INTO TARGETS (COLUMN) VALUES (NULL);\nUPDATE TARGETS, OPERANDS SET COLUMN = {x}",
			"INSERT INTO TARGETS (COLUMN) SELECT {amount} {+|/} {i} FROM OPERANDS",
		} {
			s.forms = append(s.forms, fill("DELETE FROM TARGETS;\n"+write+";\nSELECT COLUMN FROM TARGETS"))
		}
		subjects = append(subjects, s)
		erase.forms = append(erase.forms,
			fill("ROLLBACK;\nBEGIN;\nINSERT IGNORE INTO KEYLESS (COLUMN) SELECT {x} FROM OPERANDS;\nDELETE FROM KEYLESS;\nSELECT COUNT(*) FROM KEYLESS"))
	}
	return append(subjects, erase)
}
