package dialect

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// shapes are statements in which § stands for a name.
var shapes = []string{
	"SELECT §, § §, 1 AS §, §.§, §.§.§, §.*, -§ + f(§), count(DISTINCT §) FROM §",
	"SELECT § FROM §.§ § JOIN t AS § USING (§) LEFT JOIN § ON § = 1, § USE INDEX (§) WHERE NOT § AND § IN (§) GROUP BY § HAVING § ORDER BY § DESC",
	"SELECT a § FROM t § WHERE a LIKE § ESCAPE '!' OR § BETWEEN § AND § LIMIT 1 OFFSET 1 FOR UPDATE OF §",
	"SELECT CASE § WHEN § THEN § ELSE § END §, CAST(§ AS DATE), § + INTERVAL § DAY, § -> '$.a', § IS NULL, EXTRACT(DAY FROM §), TRIM(§)",
	"WITH RECURSIVE § (§) AS (SELECT 1), b AS (TABLE §) SELECT sum(§) OVER §, rank() OVER (§ ORDER BY §) FROM (SELECT 1) § (§) WINDOW § AS (PARTITION BY §)",
	"INSERT INTO § (§, b) VALUES (§, DEFAULT(§)) AS § ON DUPLICATE KEY UPDATE § = VALUES(§)",
	"INSERT § SET § = 1",
	"REPLACE § (§) SELECT § FROM §",
	"UPDATE § § SET § = §, §.§ = 1 WHERE § ORDER BY §",
	"DELETE FROM § WHERE § ORDER BY §",
	"DELETE t, § FROM § JOIN t",
	"DELETE FROM § USING §",
	"CREATE TABLE § (§ INT, b DATE, § DATE DEFAULT (§), c INT AS (§ + 1), PRIMARY KEY (§), KEY § (§(3), §), UNIQUE § (§))",
	"CREATE TABLE IF NOT EXISTS §.§ (a INT, CONSTRAINT § CHECK (§ > 0), CONSTRAINT § UNIQUE KEY § (§), CONSTRAINT § PRIMARY KEY (§))",
	"CREATE TABLE t (a INT REFERENCES § (§), CONSTRAINT § FOREIGN KEY § (§) REFERENCES § (§) ON DELETE NO ACTION)",
	"CREATE TABLE § LIKE §",
	"CREATE TABLE § AS SELECT §",
	"CREATE UNIQUE INDEX § ON § (§, (§ + 1))",
	"CREATE VIEW § (§) AS SELECT § FROM §",
	"CREATE DATABASE §",
	"ALTER DATABASE § CHARACTER SET utf8mb4",
	"ALTER TABLE § ADD § INT AFTER §, ADD COLUMN § TEXT FIRST, DROP §, DROP COLUMN §, ALGORITHM = COPY, LOCK = SHARED",
	"ALTER TABLE t CHANGE § § INT, CHANGE COLUMN § § DATE, MODIFY § INT, ALTER § SET DEFAULT 1, RENAME COLUMN § TO §",
	"ALTER TABLE t ADD INDEX § (§), ADD CONSTRAINT § UNIQUE § (§), ADD CONSTRAINT § PRIMARY KEY (§), DROP INDEX §, RENAME INDEX § TO §",
	"ALTER TABLE t ADD CONSTRAINT § FOREIGN KEY (§) REFERENCES § (§), DROP FOREIGN KEY §, DROP CHECK §, DROP CONSTRAINT §, RENAME TO §",
	"RENAME TABLE § TO §",
	"DROP TABLE §, §",
	"DROP VIEW §",
	"DROP INDEX § ON §",
	"DROP DATABASE IF EXISTS §",
	"TRUNCATE §",
	"ANALYZE TABLE §",
	"USE §",
	"DESCRIBE §",
	"EXPLAIN PLAN SELECT § FROM §",
	"SHOW CREATE TABLE §",
	"SHOW CREATE DATABASE §",
	"SHOW FULL COLUMNS FROM § FROM § WHERE § = 1",
	"SHOW INDEX FROM § IN §",
	"SHOW TABLES FROM §",
	"LOCK TABLES § READ, t § WRITE",
	"LOAD DATA INFILE 'f' INTO TABLE § (§, @a) SET § = @a",
	"GRANT SELECT (§) ON §.§ TO u",
	"SAVEPOINT §",
	"ROLLBACK TO SAVEPOINT §",
	"PREPARE § FROM 'SELECT 1'",
	"EXECUTE §",
	"CALL §(§)",
	"SET @a = (SELECT § FROM §), @§ = 1",
}

// testdata/keywords has those of vitess, MySQL and MariaDB.
func TestUnreservedWordsAreNames(t *testing.T) {
	keywords, err := os.ReadFile("testdata/keywords")
	if err != nil {
		t.Fatal(err)
	}
	for word := range strings.FieldsSeq(string(keywords)) {
		shapes := shapes
		if reserved[strings.ToUpper(word)] {
			shapes = []string{"SELECT t.§, §.a, db.§.§ FROM db.§", "UPDATE db.§ SET t.§ = 1", "CREATE TABLE db.§ (a INT)"}
		}
		for _, shape := range shapes {
			if word == "full" {
				shape = strings.Replace(shape, "§ § JOIN", "§ AS § JOIN", 1) // FULL JOIN keeps its meaning
			}
			bare := strings.ReplaceAll(shape, "§", word)
			quoted := strings.NewReplacer("@§", "@"+word, "§", "`"+word+"`").Replace(shape)
			got, err := Parse(bare, false, sqlparser.ParserOptions{})
			want, errQuoted := Parse(quoted, false, sqlparser.ParserOptions{})
			if err != nil || errQuoted != nil {
				t.Errorf("%s: %v; in quotes: %v", bare, err, errQuoted)
			} else if show(got.Tree) != show(want.Tree) {
				t.Errorf("%s:\n got %s\nwant %s", bare, show(got.Tree), show(want.Tree))
			}
		}
	}
}

func TestAQueryHasAnyNumberOfKeywordsAsNames(t *testing.T) {
	const columns = 50_000
	text := fmt.Sprintf("SELECT %s 1", strings.Repeat("plan, ", columns-1))
	parsed, err := Parse(text, false, sqlparser.ParserOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if got := len(parsed.Tree.(*sqlparser.Select).SelectExprs); got != columns {
		t.Errorf("got %d columns, want %d", got, columns)
	}
}
