package family

// ranges is conditions and orders that fit the indexes of the marketplace, or nearly do.
var ranges = templates{
	{sql: `SELECT id FROM users WHERE {city = {users.city}|city IS NULL|city <=> {users.city}|city IN ({users.city}, {users.city})|city LIKE {like users.city}|(city = {users.city} OR city IS NULL)}
		[[AND {if age=users.age}]]<< ORDER BY {|city{d: | DESC}, }age{desc}, id{desc} LIMIT {n}>>`},
	{sql: `SELECT id FROM users WHERE {if city=users.city}[[ AND {if age=users.age}]]<< ORDER BY city{d: | DESC}, age{d}, id{d} LIMIT {n}>>`},
	{sql: `SELECT id FROM users WHERE {if name=users.name}[[ AND {if city=users.city}]]<< ORDER BY name{d: | DESC}, {|city{d}, }id{d} LIMIT {n}>>`},
	{sql: `SELECT id FROM users WHERE ({if age=users.age} OR {if age=users.age})[[ AND {if age=users.age}]]<< ORDER BY age{d: | DESC}, id{d} LIMIT {0..3}, {n}>>`},
	{sql: `SELECT id FROM products WHERE {if note=products.note}[[ OR note LIKE {like products.note}]]<< ORDER BY note{d: | DESC}, id{d} LIMIT {n}>>`},
	{sql: `SELECT id FROM shops WHERE city {op} {shops.city}[[ {AND|OR} city {not}LIKE {like shops.city}]][[ AND {if country=shops.country}]]`},
	{sql: `SELECT id FROM products WHERE {shop_id = {shops.id}|shop_id IS NULL|shop_id IN (SELECT id FROM shops WHERE {if shops=shops})}[[ AND {if sku=products.sku stock=products.stock}]]
		<<ORDER BY {|shop_id, }{sku|stock}{d: | DESC}, id{d} LIMIT {n}>>`},
	{sql: `SELECT id FROM orders WHERE {if status=orders.status}[[ AND {if placed_at=orders.placed_at}]]<< ORDER BY status{d: | DESC}, placed_at{d}, id{d} LIMIT {n}>>`},
	{sql: `SELECT id FROM orders WHERE {if user_id=users.id}[[ AND {if placed_at=orders.placed_at}]]<< ORDER BY user_id{desc}, placed_at{desc}, id{desc} LIMIT {n}>>`},
	{sql: `SELECT order_id, line FROM items WHERE {if order_id=orders.id}[[ AND {if line=items.line}]]<< ORDER BY order_id{d: | DESC}, line{{d}|{desc}} LIMIT {n}>>`},
	{sql: `SELECT order_id, line FROM items WHERE {if product_id=products.id}<< ORDER BY product_id{d: | DESC}, {|quantity{d}, }order_id{d}, line{d} LIMIT {n}>>`},
	{sql: `SELECT tag FROM tags WHERE {if uses=tags.uses tag=tags.tag}[[ AND uses {op} {-1|0|1.5|4294967296}]]<< ORDER BY {|uses{desc}, }tag{desc} LIMIT {n}>>`},
	{sql: `SELECT u.id, o.id FROM users u {join} orders o ON o.user_id {op} u.id AND o.user_id BETWEEN u.id - 1 AND u.referrer_id[[ AND {if o.placed_at=orders.placed_at}]]
		<<ORDER BY {u.age|o.user_id|u.referrer_id}{d: | DESC}, u.id{d}, o.id LIMIT {n}>>`},
	{sql: `SELECT u.id, s.id FROM users u {join} shops s ON {s.city LIKE CONCAT(LEFT(u.city, 2), '%')|s.city <=> u.city|(s.city = u.city OR s.city = u.name)|s.user_id IN (u.id, u.referrer_id)} WHERE u.id < 20`},
	{sql: `SELECT DISTINCT shop_id FROM orders[[ WHERE {if shop_id=shops.id user_id=users.id}]]<< ORDER BY shop_id{desc} LIMIT {0..2}, {n}>>`},

	{sql: `SELECT {MIN|MAX}({age|referrer_id|born|id|name|city}) FROM users[[ WHERE {if city=users.city age=users.age active=users.active id=users.id name=users.name}]]`, caseless: true},
	{sql: `SELECT {MIN|MAX}({placed_at|status|user_id|paid_at|token}) FROM orders[[ WHERE {if status=orders.status user_id=users.id shop_id=shops.id}]][[ HAVING {1|COUNT(*) > 1}]]`},
	{sql: `SELECT {MIN|MAX}({note|price|stock|sku}) FROM products[[ WHERE {tag = {tags.tag}|shop_id = {shops.id}|{if note=products.note price=products.price}}]]`, caseless: true},
	{sql: `SELECT {MIN|MAX}(age), (SELECT {MIN|MAX}(line) FROM items WHERE order_id = {orders.id}), (SELECT COUNT({*|1|NULL|day}) FROM visits) FROM adults[[ WHERE {if age=users.age}]]`},
}
