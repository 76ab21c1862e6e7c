package family

// frames is RANGE frames, empty frames, and windows in numbers.
var frames = templates{
	{sql: `SELECT id, {total}(id) OVER ({|PARTITION BY shop_id }ORDER BY {price|stock|shop_id}{desc} RANGE BETWEEN
		{UNBOUNDED PRECEDING|10 PRECEDING|1 PRECEDING|0 PRECEDING|CURRENT ROW} AND {CURRENT ROW|0 FOLLOWING|2 FOLLOWING|UNBOUNDED FOLLOWING}) FROM products[[ WHERE {if products=products}]]`},
	{sql: `SELECT id, {COUNT|SUM}(id) OVER (ORDER BY rating{desc} RANGE BETWEEN {1.5 PRECEDING AND 0.25 PRECEDING|0.5 FOLLOWING AND 2 FOLLOWING|0.25 PRECEDING AND 0.75 FOLLOWING})
		FROM shops WHERE rating IS NOT NULL`},
	{sql: `SELECT id, {total}(age) OVER w, COUNT(*) OVER w FROM users WINDOW w AS ({|PARTITION BY active }ORDER BY id{desc}
		ROWS BETWEEN {3 PRECEDING AND 2 PRECEDING|2 FOLLOWING AND 4 FOLLOWING|0 PRECEDING AND 0 FOLLOWING|UNBOUNDED PRECEDING AND 1 PRECEDING|1 FOLLOWING AND UNBOUNDED FOLLOWING})`},
	{sql: `SELECT id, {total}(age) OVER (PARTITION BY city), {total}(id) OVER (PARTITION BY active), {total}(age) OVER (PARTITION BY {age|city, active|age > 20}), COUNT(*) OVER () FROM users
		[[WHERE {if users=users}]]<< ORDER BY id{desc} LIMIT {n}>>`},
	{sql: `SELECT id, age - LAG(age, {0|1|2}) OVER (ORDER BY id), CASE WHEN ROW_NUMBER() OVER (ORDER BY id) % 2 THEN LEAD(id) OVER (ORDER BY id) END FROM users`},
	{sql: `SELECT id FROM users[[ WHERE {if users=users}]]<< ORDER BY {total}(age) OVER (PARTITION BY {active|city}){desc}, id LIMIT {n}>>`},
	{sql: `SELECT DISTINCT active, {total}(age) OVER (PARTITION BY active) FROM users<< ORDER BY 1{desc} LIMIT {1..2}>>`},
	{sql: `SELECT {total}(COUNT(*)) OVER (), {total}(MAX(age)) OVER () FROM users WHERE {if users=users}{| GROUP BY active}`},
	{sql: `SELECT id, SUM(r) OVER (ORDER BY r{desc}) FROM (SELECT id, DENSE_RANK() OVER (PARTITION BY status ORDER BY total{desc}) AS r FROM orders) d[[ WHERE {if r=items.line id=orders.id}]]`},
	{sql: `SELECT u.id, {total}((SELECT COUNT(*) FROM shops WHERE user_id = u.id)) OVER (ORDER BY u.id) FROM users u WHERE u.id < 40`},
	{sql: `SELECT id, RANK() OVER (ORDER BY age{desc}) FROM users {union} SELECT id, COUNT(*) OVER (PARTITION BY user_id) FROM shops`},
}

// variables is assignments within a statement, in the shapes whose order of evaluation is not in doubt.
var variables = templates{
	{sql: `SELECT id, @n := @n + 1 FROM (SELECT id FROM users[[ WHERE {if users=users}]] ORDER BY age{desc}, id LIMIT 50) d`, before: "SET @n = 0", after: "SELECT @n + 0"},
	{sql: `SELECT id, @sum := @sum + stock FROM (SELECT id, stock FROM products ORDER BY id{desc} LIMIT 50) d, (SELECT @sum := 0) start`, before: "SET @sum = 7"},
	{sql: `SELECT id, r FROM (SELECT id, @r := IF(@last <=> user_id, @r + 1, 1) AS r, @last := user_id FROM (SELECT id, user_id FROM orders ORDER BY user_id, id LIMIT 99) e) d
		WHERE {r <= {1..2}|id > {orders.id}}`, before: "SET @r = 0, @last = 0"},
	{sql: `SELECT @most := MAX(age), @n := COUNT(*) FROM users WHERE {if users=users}`, before: "SET @most = -1, @n = -1", after: "SELECT @most + 0, @n + 0"},
	{sql: `SELECT id FROM users WHERE id {op} @n[[ AND age {op} @n * 6]][[ OR referrer_id IN (@n, @n + 1)]]`, before: "SET @n = 3"},
	{sql: `UPDATE products SET stock = (@n := @n + 1)[[ WHERE {if products=products}]] ORDER BY price{desc}, id`, before: "SET @n = 0", after: "SELECT @n + 0"},
	{sql: `INSERT INTO visits (user_id, seconds) SELECT id, @n := @n + 2 FROM (SELECT id FROM users ORDER BY id{desc} LIMIT {n}) d`, before: "SET @n = 0", after: "SELECT @n + 0"},
}
