package family

// triggers upserts, replaces and loads rows of a table with two keys, under triggers of every
// kind. The log is numbered, and so shows the order in which they fired.
var triggers = play{
	setup: []string{
		`CREATE TABLE t (id INT PRIMARY KEY, a INT{| UNIQUE}, b INT DEFAULT 0)`,
		`CREATE TABLE log (n INT, what CHAR(2), id INT, b INT)`,
		`CREATE TABLE sums (id INT PRIMARY KEY, b INT)`,
		`INSERT INTO t VALUES (1, 1, 1), (2, 3, 2), (4, 2, NULL), (5, NULL, 3)`,
		`SET @n = 0`,
		`CREATE TRIGGER bi BEFORE INSERT ON t FOR EACH ROW {SET NEW.b = NEW.b + 1|SET NEW.a = NEW.a + 1, NEW.b = NEW.a|INSERT INTO log VALUES (@n := @n + 1, 'bi', NEW.id, NEW.b)|SET NEW.b = (SELECT COUNT(*) FROM log)
			|IF NEW.id = 8 THEN SIGNAL SQLSTATE '45000'; END IF}`,
		`CREATE TRIGGER ai AFTER INSERT ON t FOR EACH ROW INSERT INTO log VALUES (@n := @n + 1, 'ai', NEW.id, {NEW.b|(SELECT SUM(id) FROM t)})`,
		`CREATE TRIGGER ai2 AFTER INSERT ON t FOR EACH ROW {|PRECEDES ai|FOLLOWS ai} INSERT INTO sums VALUES (NEW.id % 3, 1) ON DUPLICATE KEY UPDATE b = b + 1`,
		`CREATE TRIGGER si AFTER {INSERT|UPDATE} ON sums FOR EACH ROW INSERT INTO log VALUES (@n := @n + 1, 's', NEW.id, NEW.b)`,
		`CREATE TRIGGER bu BEFORE UPDATE ON t FOR EACH ROW {SET NEW.b = COALESCE(OLD.b, 0) + 10|SET NEW.a = OLD.a|INSERT INTO log VALUES (@n := @n + 1, 'bu', OLD.id, NEW.b)}`,
		`CREATE TRIGGER au AFTER UPDATE ON t FOR EACH ROW IF NOT NEW.b <=> OLD.b THEN INSERT INTO log VALUES (@n := @n + 1, 'au', OLD.id, {NEW.b|(SELECT SUM(b) FROM t)}); END IF`,
		`CREATE TRIGGER bd BEFORE DELETE ON t FOR EACH ROW {INSERT INTO log VALUES (@n := @n + 1, 'bd', OLD.id, (SELECT COUNT(*) FROM t))|DELETE FROM sums WHERE id = OLD.id}`,
		`CREATE TRIGGER ad AFTER DELETE ON t FOR EACH ROW INSERT INTO log SELECT @n := @n + 1, 'ad', OLD.id, COUNT(*) FROM t WHERE id > OLD.id`,
	},
	steps: []string{
		`{INSERT|INSERT IGNORE|REPLACE|REPLACE} INTO t VALUES ({1..8}, {1..6}, {1..4})[[, ({1..8}, {{1..6}|NULL}, DEFAULT)]][[, ({1..8}, {1..6}, NULL)]]`,
		`INSERT INTO t VALUES ({1..8}, {1..6}, {1..4})[[, ({1..8}, {1..6}, {1..4})]][[, ({1..8}, NULL, 1)]]
			ON DUPLICATE KEY UPDATE {b = VALUES(b)|b = IFNULL(b + VALUES(a), 0)|a = VALUES(a), b = a|id = id + 8|b = b|b = (SELECT 2 + id)}`,
		`INSERT INTO t SELECT * FROM (SELECT id + {0..2} AS x, b AS y, 1 AS z FROM t ORDER BY id LIMIT 9) d ON DUPLICATE KEY UPDATE b = {y|z + VALUES(b)}`,
		`{REPLACE|INSERT IGNORE} INTO t SELECT id + {0..2}, a + {0..1}, b FROM t WHERE id {op} {1..6} ORDER BY id{desc}`,
		`REPLACE INTO t SET id = {1..8}, a = {id|b|{1..6}}`,
		`UPDATE t SET {b = b + 1|a = a + 1, b = a|id = id + 1|b = b} WHERE id {op} {1..6} ORDER BY id{desc}{| LIMIT 2}`,
		`DELETE FROM t WHERE {id|a|b} {op} {1..6} ORDER BY id{desc}{| LIMIT 2}`,
		`LOAD DATA LOCAL INFILE 'Reader::{tabs|twins}' {|IGNORE|REPLACE} INTO TABLE t{| IGNORE 1 LINES}{| (id, b, a)| (id, @x, @y) SET a = @x + 1, b = id}`,
		`LOAD DATA LOCAL INFILE 'Reader::{tabs|short}' INTO TABLE t (id, a)`,
		`LOAD DATA LOCAL INFILE 'Reader::commas' {|REPLACE} INTO TABLE t FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '''' LINES TERMINATED BY '\r\n' IGNORE 1 LINES`,
		`SELECT * FROM t`,
	},
	checks: []string{`SELECT * FROM t`, `SELECT * FROM sums`, `SELECT what, id, b FROM log`, `SELECT * FROM log`},
}
