package family

// twins is expressions that are the same in one run of a statement, and differ in the next.
var twins = templates{
	{sql: `SELECT {f: {total}}(age + {1..2}), {f}(age + {1..2}), COUNT(age > {17..18} OR NULL), COUNT(age > {17..18} OR NULL) FROM users`},
	{sql: `SELECT active, SUM(id % {2..3}) FROM users GROUP BY active HAVING SUM(id % {2..3}) > {0..4}<< ORDER BY SUM(id % {2..3}){desc}, 1>>`},
	{sql: `SELECT GROUP_CONCAT(id + {1..2} ORDER BY id), GROUP_CONCAT(id + {1..2} ORDER BY id) FROM users`},
	{sql: `SELECT id, COUNT(*) OVER (PARTITION BY id % {2..3}), SUM(id) OVER (PARTITION BY id % {2..3}) FROM users`},
	{sql: `SELECT SUM((SELECT COUNT(*) FROM shops WHERE id > {1..2})), SUM((SELECT COUNT(*) FROM shops WHERE id > {1..2})) FROM users`},
	{sql: `SELECT SUM(id IN ({1..2}, {3..4})), SUM(id IN ({1..2}, {3..4})), SUM(name LIKE {like users.name}), SUM(name LIKE {like users.name}) FROM users`},
	{sql: `SELECT MAX(CAST(price AS DECIMAL(9, {0|1}))), MAX(CAST(price AS DECIMAL(9, {0|1}))), SUM(id {+|-} 1), SUM(id {+|-} 1), COUNT({|DISTINCT }stock), COUNT({|DISTINCT }stock) FROM products`},
	{sql: `SELECT MAX(placed_at + INTERVAL 1 {DAY|HOUR}), MAX(placed_at + INTERVAL 1 {DAY|HOUR}), SUM(EXTRACT({DAY|MONTH} FROM placed_at)), SUM(EXTRACT({DAY|MONTH} FROM placed_at)) FROM orders`},
	{sql: `SELECT SUM(CASE {|active }WHEN 1 THEN 2 END), SUM(CASE {|active }WHEN 1 THEN 2 END), SUM(age IS {TRUE|FALSE}), SUM(age IS {TRUE|FALSE}),
		SUM(name LIKE 'a!%' ESCAPE '{!|a}'), SUM(name LIKE 'a!%' ESCAPE '{!|a}'), SUM(LENGTH(TRIM({LEADING|TRAILING} 'a' FROM name))), SUM(LENGTH(TRIM({LEADING|TRAILING} 'a' FROM name))) FROM users`},
	{sql: `SELECT d.k, COUNT(*) FROM (SELECT {1..2} AS k FROM users {union} SELECT {1..2} FROM shops) d WHERE d.k {op} {1..2} GROUP BY d.k`},
	{sql: `SELECT SQL_CALC_FOUND_ROWS {|DISTINCT }user_id FROM orders WHERE {if orders=orders}{| GROUP BY user_id, shop_id} ORDER BY 1{desc} LIMIT {0..2}, {1..3}`, after: "SELECT FOUND_ROWS()"},
	{sql: `SELECT COUNT(DISTINCT d.u) = COUNT(*), COUNT(d.u <> d.u OR NULL) FROM (SELECT UUID() AS u FROM users LIMIT 99) d WHERE d.u = d.u`},
	{sql: `SELECT u.id, j.n FROM users u {JOIN|LEFT JOIN} JSON_TABLE(CONCAT('[', u.id, ',', {1..3}, ']'), '$[*]' COLUMNS (n INT PATH '$')) j ON j.n {op} u.referrer_id`},
}

// alterations changes what a name means between runs of statements that have been planned or prepared.
var alterations = play{
	setup: []string{
		`CREATE TABLE t (id INT PRIMARY KEY, a INT DEFAULT 1, b INT)`, `CREATE TABLE u (id INT PRIMARY KEY, a INT DEFAULT 2, b INT, KEY i (b))`,
		`INSERT INTO t VALUES (1, 3, 2), (2, 1, NULL), (3, 1, 4)`, `INSERT INTO u VALUES (2, 2, 2), (4, NULL, 1)`,
		`CREATE VIEW v AS SELECT id, a FROM t WHERE b > 0`,
		`CREATE FUNCTION f() RETURNS INT READS SQL DATA RETURN (SELECT SUM(a) FROM v)`,
		`CREATE PROCEDURE p() BEGIN UPDATE t SET b = b + a WHERE a < 3; SELECT id, a, b FROM t; END`,
		`PREPARE bump FROM 'UPDATE t SET a = DEFAULT, b = b + 1 WHERE id IN (SELECT id FROM u)'`,
		`EXECUTE bump`, `CALL p()`, `SELECT * FROM t WHERE a = 1`, `SELECT * FROM t WHERE a = 2`, `SELECT f() FROM v WHERE id > 0`,
	},
	steps: []string{
		`SELECT * FROM t WHERE a = {1..3}`, `SELECT f() FROM v WHERE id > {0..2}`, `EXECUTE bump`, `CALL p()`,
		`SELECT * FROM t WHERE a = {1..3}`, `INSERT INTO t (id, b) VALUES ({1..9}, {1..4})`, `INSERT INTO t (id, b) VALUES ({1..9}, {1..4})`,
		`RENAME TABLE t TO swapped, u TO t, swapped TO u`,
		`ALTER TABLE t {MODIFY a INT FIRST|MODIFY a INT DEFAULT 2 AFTER b|ALTER a SET DEFAULT 3|ADD KEY i (a)|DROP KEY i|ADD UNIQUE i (b)|ADD c INT DEFAULT 5 FIRST}`,
		`CREATE OR REPLACE VIEW v AS SELECT id, {a|b AS a} FROM {t|u}`,
		`{CREATE TRIGGER g BEFORE {INSERT|UPDATE} ON t FOR EACH ROW SET NEW.a = 2|DROP TRIGGER g}`,
		`{DROP FUNCTION f|CREATE FUNCTION f() RETURNS INT DETERMINISTIC RETURN {7|8}}`,
		`{CREATE TEMPORARY TABLE u (b INT, a INT, id INT) SELECT 1 AS b, 1 AS a, 1 AS id|DROP TEMPORARY TABLE u}`,
		`TRUNCATE u`,
	},
	checks: []string{`SELECT * FROM t`, `SELECT * FROM u`},
}
