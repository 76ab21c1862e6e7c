package family

// nests is subqueries whose results can be kept for some rows and not for others, aggregates
// that belong to an outer query, and recursion.
var nests = templates{
	{sql: `SELECT u.id, (SELECT COUNT(*) FROM shops s WHERE s.id < 8 AND s.id {not}IN (SELECT o.shop_id FROM orders o WHERE o.user_id {op} u.id[[ AND {if o=orders}]])) FROM users u WHERE u.id < 30`},
	{sql: `SELECT u.id, (SELECT {total}(s.id + (SELECT COUNT(*) FROM tags t WHERE t.uses {op} {u.id|s.id|u.id - s.id|(SELECT MIN(line) FROM items WHERE order_id = {u.id|s.id})}))
		FROM shops s WHERE s.id < 6) FROM users u WHERE u.id < 12`},
	{sql: `SELECT u.id, (SELECT {HEX(u.name)|CONCAT(u.city, COUNT(*))|SUM(BINARY s.name = u.name)} FROM shops s WHERE s.id = (SELECT MIN(id) FROM shops)) FROM users u`},
	{sql: `SELECT u.id FROM users u WHERE u.id < 20 AND {not}EXISTS (SELECT 1 FROM shops s {join} spending v ON v.user_id = s.user_id AND v.n {op} u.id
		WHERE {s.id|v.n} {not}IN (u.id, u.referrer_id, {1..4})[[ AND {if s=shops u.age=users.age}]])`},
	{sql: `SELECT u.id, (SELECT COUNT(*) FROM shops s {join} orders o ON o.shop_id = s.id + {0|u.id} AND {u.active + o.id > o.id|u.age > o.id|o.user_id {op} u.id}
		[[WHERE {if o.id=orders.id u.age=users.age s.id=shops.id}]]) FROM users u WHERE u.id < 10`},
	{sql: `SELECT u.id, u.id {not}IN (SELECT user_id FROM shops WHERE id {op} u.referrer_id {union} SELECT {u.age|u.referrer_id|3}) FROM users u WHERE u.id < 40`},
	{sql: `SELECT u.id, (SELECT o.id FROM orders o WHERE o.user_id {op} u.id[[ AND {if o=orders}]] ORDER BY {o.placed_at|o.user_id|o.shop_id|ABS(o.id - u.id)}{desc}, o.id{desc}
		LIMIT {|1, }1) FROM users u WHERE u.id < 30`},
	{sql: `SELECT u.id, (SELECT COUNT(*) FROM orders o GROUP BY o.user_id HAVING {o.user_id = u.id|MAX(o.id) = u.id}) FROM users u WHERE u.id < 30`},
	{sql: `SELECT u.id, (SELECT {MIN|MAX}({o.id|o.user_id|o.shop_id}) FROM orders o WHERE {o.user_id|o.shop_id|o.id} {op} u.referrer_id) FROM users u WHERE u.id < 40`},
	{sql: `SELECT u.id, (SELECT SUM(s.id + u.id) OVER () FROM shops s WHERE s.user_id {op} u.id LIMIT 1) FROM users u WHERE u.id < 30`},
	{sql: `SELECT d.x, (SELECT COUNT(*) FROM shops s WHERE s.id {op} d.x[[ AND EXISTS (SELECT 1 FROM adults a WHERE a.id = s.user_id + d.k)]])
		FROM (SELECT id + 1 AS x, 1 AS k FROM users WHERE id < 20[[ AND {not}EXISTS (SELECT 1 FROM orders WHERE user_id = users.id)]]) d`},

	{sql: `SELECT (SELECT {total}(u.age){| FROM shops LIMIT 1| FROM shops WHERE id = 1}) FROM users u[[ WHERE u.id + 0 {op} {users.id}]]`},
	{sql: `SELECT o.user_id, (SELECT {total}(s.id) + {total}(o.id) FROM (SELECT 1 AS id UNION SELECT id FROM shops) s[[ WHERE s.id <= COUNT(o.id)]]) FROM orders o GROUP BY o.user_id`},
	{sql: `SELECT o.user_id, (SELECT COUNT(*) FROM shops s WHERE s.id < 9 AND s.id IN (SELECT u.id FROM users u WHERE u.id {op} {total}(o.shop_id))) FROM orders o GROUP BY o.user_id`},
	{sql: `SELECT o.user_id, COUNT(*) AS n FROM orders o GROUP BY o.user_id HAVING {not}EXISTS (SELECT 1 FROM users u WHERE u.id = o.user_id GROUP BY u.id HAVING MAX(u.id) {op} {n|MAX(o.id)})`},
	{sql: `SELECT o.user_id, {total}((SELECT MAX(s.id) FROM shops s WHERE s.id {op} o.shop_id)), {total}(o.id IN (SELECT order_id FROM items)) FROM orders o GROUP BY o.user_id`},
	{sql: `SELECT (SELECT MAX(age) FROM users WHERE id <= o.user_id) AS k, COUNT(*) FROM orders o GROUP BY {k|1}[[ HAVING {if k=users.age}]]`},
	{sql: `SELECT o.user_id FROM orders o GROUP BY o.user_id<< ORDER BY (SELECT COUNT(*) FROM shops s WHERE s.id < MAX(o.shop_id)){desc}, 1 LIMIT {n}>>`},

	{sql: `WITH RECURSIVE r AS (SELECT id, 0 AS depth FROM users WHERE {if users=users} {union} SELECT u.id, depth + 1 FROM {r JOIN users u|users u JOIN r|r JOIN (SELECT DISTINCT id, referrer_id FROM users) u}
		ON u.referrer_id = r.id WHERE depth < 3[[ AND {not}EXISTS (SELECT 1 FROM shops WHERE user_id = r.id + depth)]]) SELECT * FROM r[[ WHERE {if id=users.id depth=items.line}]]`},
	{sql: `WITH RECURSIVE r (i, x) AS (SELECT 1, 0 UNION ALL SELECT i + 1, (SELECT COUNT(*) FROM orders WHERE user_id {op} i) FROM r WHERE i < {n})
		SELECT a.*, b.x FROM r a {join} r b ON a.x = b.i[[ WHERE a.i {not}IN (SELECT x FROM r WHERE i {op} a.i)]]`},
	{sql: `WITH RECURSIVE r (i) AS (SELECT 1 UNION SELECT 2 UNION SELECT i + 3 FROM r WHERE i < {n} UNION SELECT COALESCE(u.referrer_id, 1) FROM r LEFT JOIN users u ON u.id = i) SELECT * FROM r`},
	{sql: `WITH RECURSIVE r AS (SELECT tag, parent FROM tags WHERE {if tags=tags} UNION SELECT t.tag, t.parent FROM tags t, r WHERE t.tag = r.parent),
		q AS (SELECT COUNT(*) AS n FROM r) SELECT n, (SELECT COUNT(*) FROM products WHERE tag IN (SELECT tag FROM r)) FROM q`},
	{sql: `SELECT u.id, (WITH RECURSIVE r (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < 6) SELECT {total}(i) FROM r WHERE i {op} u.id) FROM users u WHERE u.id < 12`},
}
