package dialect

import (
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// isName reports whether MySQL could take token i as a name.
func (d *draft) isName(i int) bool {
	if i < 0 || i >= len(d.tokens) {
		return false
	}
	t := d.tokens[i]
	return t.Kind == sqltext.Name && !t.Unclosed || t.Kind == sqltext.Word && !reserved[t.key] && !strings.Contains(t.Text, "@")
}

// isFreeKeyword reports whether token i is a keyword to vitess, and may be a name to MySQL.
func (d *draft) isFreeKeyword(i int) bool {
	if !d.isName(i) || d.key(i) == "" {
		return false
	}
	kind, _ := sqlparser.NewStringTokenizer(d.tokens[i].Text).Scan()
	return kind != sqlparser.ID
}

// isIntroducer reports whether token i gives the character set of a literal.
func (d *draft) isIntroducer(i int) bool {
	return strings.HasPrefix(d.key(i), "_") && d.isFreeKeyword(i)
}

func (d *draft) isVariable(i int) bool { return d.is(i, "@") }

func (d *draft) isString(i int) bool { return i < len(d.tokens) && d.tokens[i].Kind == sqltext.String }

func (d *draft) quote(i int) { d.replace(i, sqltext.QuoteName(d.tokens[i].Text)) }

// Guessing parses the statement again and again. It stops after guessBytes, or
// after guessPasses of a statement that is too long for that.
const guessBytes, guessPasses = 16 << 20, 8

// guessNames parses the draft. Wherever that fails, it quotes a keyword at or just
// before the failure, if that gets the parser further. This finds the names that
// the reader leaves, in any kind of statement.
func (d *draft) guessNames() attempt {
	const reach = 3
	best := d.attempt()
	passes := max(guessPasses, guessBytes/len(d.text))
	for i := best.reached; best.err != nil && i > best.reached-reach && passes > 0; i-- {
		if !d.isFreeKeyword(i) || d.tokens[i].edit != nil && d.tokens[i].edit.text != d.tokens[i].Text {
			continue
		}
		passes--
		d.quote(i)
		if a := d.attempt(); a.err == nil || a.reached > best.reached {
			best, i = a, a.reached+1
		} else {
			d.replace(i, d.tokens[i].Text)
		}
	}
	return best
}

// reserved has the words that MySQL 8.0 takes as names only in quotes, or beside a dot.
var reserved = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(`
		ACCESSIBLE ADD ALL ALTER ANALYZE AND AS ASC ASENSITIVE BEFORE BETWEEN BIGINT BINARY BLOB BOTH BY
		CALL CASCADE CASE CHANGE CHAR CHARACTER CHECK COLLATE COLUMN CONDITION CONSTRAINT CONTINUE CONVERT
		CREATE CROSS CUBE CUME_DIST CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER CURSOR
		DATABASE DATABASES DAY_HOUR DAY_MICROSECOND DAY_MINUTE DAY_SECOND DEC DECIMAL DECLARE DEFAULT
		DELAYED DELETE DENSE_RANK DESC DESCRIBE DETERMINISTIC DISTINCT DISTINCTROW DIV DOUBLE DROP DUAL
		EACH ELSE ELSEIF EMPTY ENCLOSED ESCAPED EXCEPT EXISTS EXIT EXPLAIN FALSE FETCH FIRST_VALUE FLOAT
		FLOAT4 FLOAT8 FOR FORCE FOREIGN FROM FULLTEXT FUNCTION GENERATED GET GRANT GROUP GROUPING GROUPS
		HAVING HIGH_PRIORITY HOUR_MICROSECOND HOUR_MINUTE HOUR_SECOND IF IGNORE IN INDEX INFILE INNER INOUT
		INSENSITIVE INSERT INT INT1 INT2 INT3 INT4 INT8 INTEGER INTERSECT INTERVAL INTO IO_AFTER_GTIDS
		IO_BEFORE_GTIDS IS ITERATE JOIN JSON_TABLE KEY KEYS KILL LAG LAST_VALUE LATERAL LEAD LEADING LEAVE
		LEFT LIKE LIMIT LINEAR LINES LOAD LOCALTIME LOCALTIMESTAMP LOCK LONG LONGBLOB LONGTEXT LOOP
		LOW_PRIORITY MASTER_BIND MASTER_SSL_VERIFY_SERVER_CERT MATCH MAXVALUE MEDIUMBLOB MEDIUMINT
		MEDIUMTEXT MIDDLEINT MINUTE_MICROSECOND MINUTE_SECOND MOD MODIFIES NATURAL NOT NO_WRITE_TO_BINLOG
		NTH_VALUE NTILE NULL NUMERIC OF ON OPTIMIZE OPTIMIZER_COSTS OPTION OPTIONALLY OR ORDER OUT OUTER
		OUTFILE OVER PARTITION PERCENT_RANK PRECISION PRIMARY PROCEDURE PURGE RANGE RANK READ READS
		READ_WRITE REAL RECURSIVE REFERENCES REGEXP RELEASE RENAME REPEAT REPLACE REQUIRE RESIGNAL RESTRICT
		RETURN REVOKE RIGHT RLIKE ROW ROWS ROW_NUMBER SCHEMA SCHEMAS SECOND_MICROSECOND SELECT SENSITIVE
		SEPARATOR SET SHOW SIGNAL SMALLINT SPATIAL SPECIFIC SQL SQLEXCEPTION SQLSTATE SQLWARNING
		SQL_BIG_RESULT SQL_CALC_FOUND_ROWS SQL_SMALL_RESULT SSL STARTING STORED STRAIGHT_JOIN SYSTEM TABLE
		TERMINATED THEN TINYBLOB TINYINT TINYTEXT TO TRAILING TRIGGER TRUE UNDO UNION UNIQUE UNLOCK
		UNSIGNED UPDATE USAGE USE USING UTC_DATE UTC_TIME UTC_TIMESTAMP VALUES VARBINARY VARCHAR
		VARCHARACTER VARYING VIRTUAL WHEN WHERE WHILE WINDOW WITH WRITE XOR YEAR_MONTH ZEROFILL`) {
		words[word] = true
	}
	return words
}()
