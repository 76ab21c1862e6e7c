package routine

import (
	"strings"
	"testing"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/storage"
)

func TestACommandEndsWhereItsBodyDoes(t *testing.T) {
	for text, want := range map[string][2]string{
		"CREATE PROCEDURE p() SELECT ';'; SELECT 2":                                     {"SELECT ';'", " SELECT 2"},
		"CREATE PROCEDURE p() comment: BEGIN SELECT t.end FROM t; END comment;; -- end": {"comment: BEGIN SELECT t.end FROM t; END comment", ""},
		"CREATE FUNCTION f() RETURNS CHAR(1) CHARSET latin1 RETURN 1; 'open":            {"RETURN 1", " 'open"},
		"/*!50003 CREATE*/ /*!50003 PROCEDURE p() IF 1 THEN DO 1; END IF */; DO 2":      {"IF 1 THEN DO 1; END IF", " DO 2"},
	} {
		parsed, err := ParseCommand(text, true, sqlparser.ParserOptions{})
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := [2]string{parsed.Command.(*Create).Body, parsed.Rest}; got != want {
			t.Errorf("%s: the body and the rest are %q", text, got)
		}
		if _, err := ParseCommand(text, false, sqlparser.ParserOptions{}); (err != nil) != (want[1] != "") {
			t.Errorf("%s, as the only statement: %v", text, err)
		}
	}
}

func TestDeepBodiesAreRefused(t *testing.T) {
	for _, opening := range []string{"BEGIN ", "LOOP ", "IF 1 THEN ", "CASE WHEN 1 THEN ", "BEGIN DECLARE EXIT HANDLER FOR 1 "} {
		_, err := ParseCommand("CREATE PROCEDURE p() "+strings.Repeat(opening, 1_000_000), false, sqlparser.ParserOptions{})
		if err == nil || !strings.Contains(err.Error(), "1436") {
			t.Errorf("%s: %v", opening, err)
		}
	}
}

// FuzzParseCommand checks that whatever can be created can be stored, loaded and compiled.
func FuzzParseCommand(f *testing.F) {
	for _, text := range []string{
		"CREATE DEFINER = 'a'@b PROCEDURE p(INOUT a DECIMAL(4, 2), b ENUM('x')) COMMENT 'c' l: BEGIN DECLARE c CURSOR FOR SELECT a LIMIT 1; " +
			"DECLARE EXIT HANDLER FOR SQLSTATE '23000', NOT FOUND RESIGNAL SET MYSQL_ERRNO = 5; OPEN c; FETCH c INTO a; LEAVE l; END l",
		"CREATE FUNCTION f(a INT) RETURNS TEXT DETERMINISTIC BEGIN DECLARE b, c INT DEFAULT a; WHILE a DO SELECT 1 INTO @x; END WHILE; " +
			"CASE a WHEN 1 THEN GET DIAGNOSTICS CONDITION 1 b = MYSQL_ERRNO; ELSE RETURN b; END CASE; END",
		"CREATE TRIGGER g BEFORE UPDATE ON t FOR EACH ROW FOLLOWS h REPEAT SET NEW.a = OLD.a, @b = 1; UNTIL 1 END REPEAT",
		"ALTER FUNCTION d.f NO SQL", "DROP TRIGGER IF EXISTS g", "SHOW TRIGGERS IN d WHERE (1)",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, _ := ParseCommand(text, true, sqlparser.ParserOptions{})
		create, ok := parsed.Command.(*Create)
		if !ok {
			return
		}
		d, err := Load(create.Kind, &storage.Database{Collation: "utf8mb4_0900_bin"}, create.Stored())
		if err == nil {
			_, err = Compile(nil, d, nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		if d.Statement() != create.Statement() {
			t.Fatalf("%q came back as %q", create.Statement(), d.Statement())
		}
	})
}
