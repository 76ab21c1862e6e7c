package family

// shadows is statements whose names could mean two things. The other families give everything a name of its own.
var shadows = templates{
	// An alias hides a column in ORDER BY and HAVING, but not in WHERE, nor when the column is qualified.
	{sql: `SELECT age AS id, id AS age FROM users[[ WHERE id > {users.id}]]<< ORDER BY id, age DESC LIMIT {n}>>`},
	{sql: `SELECT -stock AS stock, id FROM products[[ WHERE stock >= {products.stock}]]<< ORDER BY stock, id>>`},
	{sql: `SELECT id, -stock AS stock FROM products<< ORDER BY products.stock, id LIMIT {n}>>`},
	{sql: `SELECT user_id, SUM(total) AS total FROM orders[[ WHERE total > {orders.total}]] GROUP BY user_id
		[[HAVING SUM(orders.total) > {orders.total}]]<< ORDER BY total DESC, user_id>>`},
	{sql: `SELECT shop_id AS shop, MAX(stock) AS stock FROM products GROUP BY shop HAVING stock > {products.stock}[[ OR shop IS NULL]]`},
	{sql: `SELECT id, stock + 1 AS more FROM products HAVING more > {products.stock}<< ORDER BY more, id LIMIT {n}>>`},
	{sql: `SELECT id, (SELECT COUNT(*) FROM orders WHERE user_id = users.id) AS n FROM users HAVING n >= {items.quantity}`},
	{sql: `SELECT u.id, o.id[[, u.id]][[, o.user_id AS id]] FROM users u JOIN orders o ON o.user_id = u.id<< ORDER BY 2 DESC LIMIT {n}>>`},

	// A subquery's own tables come first, and then those around it.
	{sql: `SELECT id FROM users WHERE EXISTS (SELECT 1 FROM visits WHERE user_id = id[[ AND seconds > age]])`},
	{sql: `SELECT id FROM users WHERE id IN (SELECT id FROM visits[[ WHERE seconds > {visits.seconds}]])`},
	{sql: `SELECT id FROM users WHERE id IN (SELECT referrer_id FROM users[[ WHERE users.age > {users.age}]])`},
	{sql: `SELECT id FROM users WHERE age > (SELECT MIN(age) FROM users u WHERE u.city = users.city[[ AND id <> users.id]])`},
	{sql: `SELECT t.id FROM shops t WHERE t.id IN (SELECT t.shop_id FROM orders t WHERE t.user_id IN (SELECT t.id FROM users t[[ WHERE t.active]]))`},
	{sql: `SELECT users.id, shops.id FROM shops users JOIN users shops ON users.user_id = shops.id[[ WHERE shops.age > {users.age}]]`},
	{sql: `SELECT shop_id, (SELECT COUNT(*) FROM shops WHERE shops.id < MAX(products.id)) FROM products GROUP BY shop_id`},
	{sql: `SELECT user_id FROM orders GROUP BY user_id HAVING EXISTS (SELECT 1 FROM items WHERE items.order_id = MIN(orders.id))`},
	{sql: `SELECT * FROM (SELECT id AS age, age AS id FROM (SELECT id, age FROM users[[ WHERE age > {users.age}]]) t) t WHERE id < {users.age}[[ AND age > {users.id}]]`},
	{sql: `SELECT * FROM (WITH users AS (SELECT user_id AS id FROM shops) SELECT id FROM users) a JOIN (SELECT id FROM users) b USING (id)`},

	// USING makes one column of two, which is the outer side's.
	{sql: `SELECT user_id[[, orders.user_id]][[, visits.user_id]] FROM orders LEFT JOIN visits USING (user_id)[[ WHERE user_id > {users.id}]]`},
	{sql: `SELECT user_id, COUNT(orders.id) FROM orders RIGHT JOIN visits USING (user_id)[[ WHERE user_id <> {users.id}]] GROUP BY user_id`},
	{sql: `SELECT * FROM visits JOIN orders USING (shop_id, user_id) LEFT JOIN spending USING (user_id)[[ WHERE shop_id < {shops.id}]]`},
	{sql: `SELECT shop_id, day, sku FROM visits NATURAL LEFT JOIN products[[ WHERE shop_id IS NULL OR shop_id = {shops.id}]]`},

	// Case does not matter in a column's name, and a keyword that is not reserved is a name.
	{sql: `SELECT ID, u.Age AS Years FROM users u WHERE u.CITY = {users.city}<< ORDER BY YEARS, Id>>`},
	{sql: `SELECT plan.id AS next[[, plan.user_id AS copy]][[, plan.total shared]] FROM orders plan<< ORDER BY next LIMIT {n}>>`},
	{sql: `SELECT status[[, COUNT(*) count]][[, MAX(placed_at) AS date]][[, MIN(id) first]][[, SUM(total) AS value]] FROM orders source GROUP BY source.status`},

	// An assignment sees those before it.
	{sql: `UPDATE items SET quantity = line, product_id = quantity + 1 WHERE order_id = {orders.id}`},
	{sql: `INSERT INTO visits SET user_id = {users.id}, seconds = user_id + 1`},
}
