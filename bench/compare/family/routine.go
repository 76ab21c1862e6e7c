package family

// routines calls procedures and stored functions, whose variables are named after columns.
var routines = play{
	setup: []string{
		`CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT{|, KEY (a)})`,
		`CREATE TABLE log (n INT, m INT)`,
		`INSERT INTO t VALUES (1, {0..4}, 1), (2, {0..4}, NULL), (3, NULL, {0..4}), (4, {0..4}, {0..4}), (6, 2, 2)`,
		`SET @x = 1, @y = 2`,
		`CREATE FUNCTION below(a INT) RETURNS INT READS SQL DATA RETURN (SELECT {COUNT(*)|MAX(t.id)|SUM(a)} FROM t WHERE t.a {op} a)`,
		`CREATE FUNCTION twice(id INT) RETURNS INT DETERMINISTIC BEGIN DECLARE b INT DEFAULT id;
			{SET b = b * 2|WHILE id > 0 DO SET b = b + 1, id = id - 1; END WHILE|CASE WHEN id > 2 THEN RETURN NULL; ELSE SET b = below(id); END CASE}; RETURN b; END`,
		`CREATE FUNCTION noted(n INT) RETURNS INT MODIFIES SQL DATA BEGIN INSERT INTO log SELECT n, COUNT(*) FROM log; RETURN n + 1; END`,
		`CREATE FUNCTION fetched(k INT) RETURNS INT READS SQL DATA BEGIN DECLARE v INT DEFAULT -1; {|DECLARE CONTINUE HANDLER FOR NOT FOUND SET v = -2;|DECLARE EXIT HANDLER FOR SQLEXCEPTION RETURN -3;}
			SELECT b INTO v FROM t WHERE id = k; RETURN v; END`,
		`CREATE PROCEDURE walk(IN a INT, OUT total INT) BEGIN DECLARE done, id, b INT DEFAULT 0;
			DECLARE c CURSOR FOR SELECT t.id, t.b FROM t WHERE t.id {op} a ORDER BY t.id{desc}; DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = 1;
			SET total = 0; OPEN c; l: LOOP FETCH c INTO id, b; IF done THEN LEAVE l; END IF; IF b IS NULL THEN ITERATE l; END IF; SET total = total * 2 + b;
			{UPDATE t SET t.b = b + 1 WHERE t.id = id + 1|INSERT INTO log VALUES (id, (SELECT SUM(t.b) FROM t WHERE t.id < id))|DELETE FROM t WHERE t.a = id AND t.id > 3}; END LOOP; CLOSE c; END`,
		`CREATE PROCEDURE put(id INT, INOUT n INT) BEGIN DECLARE {CONTINUE|EXIT} HANDLER FOR {1062|SQLEXCEPTION|SQLSTATE '23000'|SQLWARNING} SET n = -n;
			INSERT INTO log VALUES (id, n); INSERT INTO t VALUES (id + 4, n, 0), (id, n, 1); SET n = n + 1; BEGIN DECLARE n INT DEFAULT 50; INSERT INTO log VALUES (n, id); END; END`,
		`CREATE PROCEDURE repeated(k INT) BEGIN DECLARE i INT DEFAULT 0; REPEAT SET i = i + 1;
			INSERT INTO log SELECT i, {COUNT(*)|MAX(id)} FROM {t|(SELECT DISTINCT id, a FROM t WHERE id > i) d} WHERE {a IN (i, k)|id IN (SELECT a + i FROM t)|a BETWEEN i AND k|id > (SELECT COUNT(*) FROM log)|a = twice(i)};
			UNTIL i >= k END REPEAT; SELECT id, i FROM t ORDER BY id LIMIT k; END`,
		`CREATE PROCEDURE outermost(n INT) BEGIN DECLARE m INT DEFAULT 3; CALL put(n, m); CALL walk(m, n); SELECT n, m, a, COUNT(*) FROM t GROUP BY a HAVING COUNT(*) < m; END`,
	},
	steps: []string{
		`SELECT id, {below|twice|fetched}({a|id|b|{0..4}}) FROM t[[ WHERE {below|twice|fetched}({a|id|2}) {op} {id|{0..4}}]]`,
		`SELECT {below|twice}(a) AS k, SUM(fetched(id)), twice(COUNT(*)) FROM t GROUP BY k`,
		`SELECT x.id, d.k FROM t x {join} (SELECT id, {twice|below}(b) AS k FROM t) d ON d.id = x.a[[ WHERE d.k {op} {0..4}]]`,
		`SELECT id, (SELECT MAX(twice(x.a + y.id)) FROM t y) FROM t x`,
		`SELECT noted({id|1}) FROM t WHERE id {op} {1..4} ORDER BY id`,
		`UPDATE t SET b = {noted(id)|noted(1)|twice(b)|below(a)|fetched(id - 1)} WHERE id {op} {1..4} ORDER BY id`,
		`INSERT INTO t VALUES ({5..9}, below({0..4}), noted(2)), ({5..12}, below({0..4}), fetched(5))`,
		`INSERT INTO log SELECT id, twice(a) FROM t`,
		`CALL walk({1..4}, @x)`, `CALL put({1..9}, @y)`, `CALL repeated({1..4})`, `CALL outermost({1..9})`,
		`SET @x = below(@y) + twice({1..3})`,
		`SELECT @x + 0, @y + 0`,
	},
	checks: []string{`SELECT * FROM t`, `SELECT * FROM log`, `SELECT @x + 0, @y + 0`},
}

// sessions moves among transactions, savepoints and two databases with the same names in them.
var sessions = play{
	setup: []string{
		`CREATE TABLE db_a.t (id INT PRIMARY KEY, a INT, KEY (a))`, `CREATE TABLE db_b.t (id INT PRIMARY KEY, a INT UNIQUE)`,
		`CREATE TABLE db_a.log (n INT)`, `CREATE TABLE db_b.log (n INT)`,
		`INSERT INTO db_a.t VALUES (1, 1), (2, 1), (3, 4)`, `INSERT INTO db_b.t VALUES (2, 5), (3, 3), (4, 1)`,
		`CREATE TRIGGER note AFTER INSERT ON t FOR EACH ROW INSERT INTO log SELECT NEW.id + COUNT(*) FROM t`,
		`CREATE VIEW v AS SELECT id, a FROM t WHERE a > 0`,
		`CREATE FUNCTION size() RETURNS INT READS SQL DATA RETURN (SELECT SUM(id) FROM t)`,
		`CREATE PROCEDURE bump(n INT) BEGIN UPDATE t SET a = a + 1 WHERE id = n; INSERT INTO log VALUES (size()); END`,
		`PREPARE change_t FROM 'UPDATE t SET a = a + 10 WHERE id = 3'`,
		`USE db_b`,
		`CREATE TRIGGER note BEFORE DELETE ON t FOR EACH ROW INSERT INTO {log|db_a.log} VALUES (-OLD.id)`,
		`CREATE VIEW v AS SELECT id, a FROM {t|db_a.v|db_a.t} WHERE id > 1`,
		`CREATE FUNCTION size() RETURNS INT READS SQL DATA RETURN (SELECT COUNT(*) FROM v)`,
		`CREATE PROCEDURE bump(n INT) BEGIN SAVEPOINT own; DELETE FROM t WHERE id = n; {ROLLBACK TO own;|} CALL db_a.bump(n); INSERT INTO log VALUES (size()); END`,
		`{BEGIN|SET autocommit = 0}`,
	},
	steps: []string{
		`USE {db_a|db_b}`, `USE {db_a|db_b}`,
		`{BEGIN|BEGIN|COMMIT|ROLLBACK|COMMIT AND CHAIN|SET autocommit = {0|1}}`,
		`SAVEPOINT {s1|s2}`, `SAVEPOINT s1`, `ROLLBACK TO {s1|s2}`, `{ROLLBACK TO|RELEASE} SAVEPOINT s1`,
		`{INSERT|INSERT IGNORE|REPLACE} INTO {|db_a.|db_b.}t VALUES ({1..9}, {1..9}), ({1..9}, {1..9})`,
		`UPDATE {|db_a.|db_b.}{t|v} SET a = a + 1 WHERE id {op} {1..5} ORDER BY id`,
		`UPDATE db_a.t JOIN db_b.t ON db_a.t.id = db_b.t.id SET db_a.t.a = db_b.t.a`,
		`DELETE FROM {|db_a.|db_b.}t WHERE {id|a} = {1..5}`,
		`DELETE {db_a|db_b}.t FROM db_a.t JOIN db_b.t ON db_a.t.a = db_b.t.id WHERE db_a.t.id = {1..5}`,
		`CALL {|db_a.|db_b.}bump({1..5})`, `EXECUTE change_t`,
		`SELECT * FROM {t|v} WHERE a > {0..3}`, `SELECT size(), db_a.size()`,
		`SELECT SUM(db_a.t.a + 1), SUM(db_b.t.a + 1) FROM db_a.t {join} db_b.t USING (id)`,
		`CREATE TABLE IF NOT EXISTS made (n INT)`,
	},
	checks: []string{`{COMMIT|ROLLBACK}`, `SELECT * FROM db_a.t`, `SELECT * FROM db_b.t`, `SELECT * FROM db_a.log`, `SELECT * FROM db_b.log`},
}
