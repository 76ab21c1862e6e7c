package family

const foundRows = "SELECT FOUND_ROWS()"

// wordPress is statements in the shapes of WP_Query, its meta and term queries, and the options table.
var wordPress = templates{
	{sql: `SELECT SQL_CALC_FOUND_ROWS orders.ID FROM orders WHERE 1=1[[ AND ((orders.status = {orders.status} OR orders.status = {orders.status}))]]
		<<ORDER BY orders.placed_at DESC, orders.ID DESC LIMIT {n}, {n}>>`, after: foundRows},
	{sql: `SELECT SQL_CALC_FOUND_ROWS orders.ID FROM orders INNER JOIN items ON ( orders.ID = items.order_id )
		INNER JOIN items AS mt1 ON ( orders.ID = mt1.order_id ) WHERE 1=1[[ AND ( ( items.line = {items.line} AND items.price > {items.price} )
		OR ( mt1.quantity IN ({items.quantity},{items.quantity}) ) )]] GROUP BY orders.ID<< ORDER BY orders.placed_at DESC, orders.ID LIMIT 0, {n}>>`, after: foundRows},
	{sql: `SELECT orders.ID FROM orders LEFT JOIN items ON ( orders.ID = items.order_id AND items.line = {items.line} )
		[[LEFT JOIN items AS mt1 ON ( orders.ID = mt1.order_id ) ]]WHERE 1=1 AND ( items.order_id IS NULL[[ OR items.price = {items.price}]] ) GROUP BY orders.ID`},
	{sql: `SELECT products.ID FROM products WHERE 1=1 AND (((products.name LIKE {like products.name})[[ OR (products.note LIKE {like products.note})]]))
		<<ORDER BY products.name LIKE {like products.name} DESC, products.ID DESC LIMIT 0, {n}>>`},
	{sql: `SELECT orders.ID FROM orders WHERE 1=1[[ AND ( orders.ID NOT IN ( SELECT order_id FROM items WHERE product_id IN ({products.id},{products.id}) ) )]]
		[[AND ( ( SELECT COUNT(1) FROM items WHERE line IN ({items.line},{items.line}) AND order_id = orders.ID ) = 1 )]]`},
	{sql: `SELECT YEAR(placed_at) AS "year", MONTH(placed_at) AS "month", count(ID) as posts FROM orders[[ WHERE status = {orders.status}]]
		GROUP BY YEAR(placed_at), MONTH(placed_at)<< ORDER BY "year" DESC, "month" DESC>>`},
	{sql: `SELECT DISTINCT t.tag, p.shop_id FROM tags AS t INNER JOIN products AS p ON t.tag = p.tag[[ WHERE p.shop_id IN ({shops.id}, {shops.id})]]
		<<ORDER BY t.tag ASC, p.shop_id>>`},
	{sql: `SELECT COUNT(NULLIF("name" LIKE {like users.name}, false))[[, COUNT(NULLIF("city" LIKE {like users.city}, false))]], COUNT(*) FROM users`},
	{sql: `SELECT users.* FROM users WHERE ID IN ({users.id},{users.id},{users.id})<< ORDER BY FIELD( users.ID, {users.id},{users.id} ), ID>>`},
	{sql: `SELECT status, COUNT( * ) AS num_posts FROM orders[[ WHERE user_id = {users.id}]] GROUP BY status`},
	{sql: `INSERT INTO "tags" ("tag", "parent", "uses") VALUES ({tags.tag}, {tags.tag}, {tags.uses})
		ON DUPLICATE KEY UPDATE [["tag" = VALUES("tag"), ]][["parent" = VALUES("parent"), ]]"uses" = VALUES("uses")`},
	{sql: `DELETE a, b FROM tags a, tags b WHERE a.tag LIKE 'new\_%' AND b.tag = CONCAT( 'newx', SUBSTRING( a.tag, 5 ) )[[ AND b.uses < {tags.uses}]]`},
	{sql: `UPDATE tags SET uses = (SELECT COUNT(*) FROM products, shops WHERE shops.ID = products.shop_id AND products.tag = tags.tag)[[ WHERE tag = {tags.tag}]]`},
}
