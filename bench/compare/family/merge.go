package family

// merges is derived tables, views and USING, where one name means many things once they are merged.
var merges = templates{
	// Two of them read one table under one name.
	{sql: `SELECT {f: {total}}({e: ABS|-|1 +}(a.age)), {f}({e}(b.age)) FROM (SELECT id, age FROM users[[ WHERE {if users=users}]]) a
		{join} (SELECT referrer_id, age FROM users) b ON b.referrer_id = a.id`},
	{sql: `SELECT a.age + 1, b.age + 1, COUNT(*) FROM adults a {join} adults b ON a.id = b.id + 1 GROUP BY a.age + 1, b.age + 1[[ HAVING MAX(a.id + 0) {op} MAX(b.id + 0)]]`},
	{sql: `SELECT a.id, b.id, RANK() OVER (ORDER BY a.age + 0), RANK() OVER (ORDER BY b.age + 0) FROM adults a JOIN adults b ON a.id = b.id + 1`},
	{sql: `WITH c AS (SELECT id, stock {+|*} 2 AS x, price FROM products) SELECT {f: {total}}(a.x + 1), {f}(b.x + 1), {f}(-a.price), {f}(-b.price)
		FROM c a {join} c b ON a.id = b.id + 1`},
	{sql: `SELECT {f: {total}}(a.x + 1), {f}(b.x + 1) FROM (SELECT * FROM (SELECT id, age + 1 AS x FROM users) t) a
		JOIN (SELECT * FROM (SELECT id, age - 1 AS x FROM users) t) b USING (id)`},
	{sql: `SELECT {f: {total}}(t.age + 1), {f}(d.age + 1), GROUP_CONCAT(DISTINCT t.id ORDER BY t.id), GROUP_CONCAT(DISTINCT d.id ORDER BY d.id)
		FROM users t JOIN (SELECT t.id, t.age FROM users t) d ON d.id = t.referrer_id`},
	{sql: `SELECT t.id, (SELECT CONCAT({f: {total}}(d.age + t.id), '/', {f}(t.age + d.id)) FROM (SELECT t.id, t.age FROM users t) d WHERE d.id < 4) FROM users t`},

	// Constants and expressions must become NULL under an outer join, at any depth.
	{sql: `SELECT u.id, d.k, d.x, d.k IS NULL FROM users u {join} (SELECT * FROM (SELECT user_id, {1|0|NULL|1 + 1} AS k, {COALESCE(rating, 1)|rating IS NULL|rating} AS x
		FROM shops[[ WHERE {if shops=shops}]]) e) d ON d.user_id = u.id[[ WHERE {if d.k=items.line u.age=users.age}]]`},
	{sql: `SELECT s.id, d.id, d.k, d.n FROM shops s {join} (SELECT a.id, a.k, o.n FROM (SELECT id, 2 AS k FROM users[[ WHERE {if users=users}]]) a
		{join} owners o ON o.user_id = a.id) d ON d.id = s.user_id[[ AND {if d.k=items.line d.n=items.line}]][[ WHERE {if d.k=items.line d.n=items.line s.id=shops.id}]]`},
	{sql: `SELECT a.k, b.k, c.k, COUNT(*), COUNT(a.k), SUM(b.k) FROM (SELECT id, 1 AS k FROM users) a {join} ((SELECT id, user_id, 2 AS k FROM shops) b
		{join} (SELECT shop_id, 3 AS k FROM products[[ WHERE {if products=products}]]) c ON c.shop_id = b.id) ON b.user_id = a.id GROUP BY a.k, b.k, c.k`},
	{sql: `SELECT u.id, d.* FROM users u {join} (SELECT {1..3} AS id, 5 AS k{| WHERE FALSE| UNION ALL SELECT 2, NULL}) d ON d.id {op} u.id[[ WHERE {if d.k=items.line}]]`},
	{sql: `SELECT d.k, d.id FROM (SELECT {2|1|'1'|NULL} AS k, id FROM users) d<< ORDER BY {d.k|k|1}{desc}, id{desc} LIMIT {n}>>`},
	{sql: `SELECT d.k, COUNT(*), COUNT(d.k) FROM (SELECT {2|NULL|5} AS k, id FROM users WHERE {if users=users}) d GROUP BY {d.k|k|1}`},
	{sql: `SELECT o.id, w.n, v.n FROM orders o {join} (owners w {join} spending v ON v.user_id = w.user_id[[ AND {if v.n=items.line}]]) ON w.id = o.shop_id
		[[WHERE {if w.n=items.line v.n=items.line w.age=users.age}]]`},

	// A condition may enter a grouping, a window, a LIMIT or a set operation only where it changes nothing.
	{sql: `SELECT * FROM (SELECT o.user_id, s.id AS shop, COUNT(*) AS n FROM orders o {join} shops s ON s.id = o.shop_id GROUP BY o.user_id, s.id[[ HAVING n < 4]]) d
		WHERE {if d.user_id=users.id d.shop=shops.id d.n=items.line}[[ AND {if d.shop=shops.id}]]`},
	{sql: `SELECT * FROM (SELECT {COUNT(*)|MAX(age)} AS n, {1|NULL} AS k FROM users[[ WHERE {if users=users}]]) d WHERE {if d.n=users.age d.k=items.line}`},
	{sql: `SELECT * FROM (SELECT id AS x, age AS y FROM users {union} SELECT {user_id|NULL|2}, {COUNT(*)|MAX(id)} FROM orders GROUP BY user_id
		[[{UNION|UNION ALL|EXCEPT} (SELECT id, user_id FROM shops ORDER BY id LIMIT 3)]]) d WHERE {if d.x=users.id d.y=users.age}`},
	{sql: `SELECT * FROM (SELECT * FROM (SELECT DISTINCT user_id, shop_id FROM orders{| ORDER BY 1, 2 LIMIT 4}) e {union} SELECT user_id, id FROM shops{| ORDER BY 2, 1 LIMIT 5}) d
		WHERE {if d.user_id=users.id d.shop_id=shops.id}`},
	{sql: `SELECT * FROM (SELECT id, age, {ROW_NUMBER()|COUNT(*)} OVER (PARTITION BY age ORDER BY id) AS r FROM users) d WHERE {if d.id=users.id d.age=users.age d.r=items.line}`},
	{sql: `WITH c AS (SELECT user_id, COUNT(*) AS n FROM orders GROUP BY user_id) SELECT * FROM c a {join} c b ON a.n = b.n
		WHERE {if a.user_id=users.id}[[ AND {if b.user_id=users.id}]][[ AND a.n <= (SELECT MAX(n) FROM c WHERE user_id <> a.user_id)]]`},

	// Chains of USING and NATURAL.
	{sql: `SELECT * FROM (SELECT id AS user_id, age FROM users) u {join} (SELECT user_id, id AS shop_id FROM shops) s USING (user_id)
		{join} visits USING ({user_id, shop_id|shop_id, user_id}) {join} spending USING (user_id)[[ WHERE {if user_id=users.id shop_id=shops.id s.user_id=users.id}]]`},
	{sql: `SELECT * FROM (SELECT id AS user_id, 1 AS n FROM users) u NATURAL {join} spending NATURAL {join} (SELECT user_id, id AS shop_id FROM shops) s
		[[WHERE {if user_id=users.id n=items.line}]]`},
	{sql: `SELECT user_id, n, COUNT(*), (SELECT COUNT(*) FROM users WHERE id <= user_id) FROM spending {join} (owners {join} visits USING (user_id)) USING (user_id, n) GROUP BY user_id, n`},
}
