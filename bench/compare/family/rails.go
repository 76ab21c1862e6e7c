package family

// rails is statements in the shapes that Active Record sends.
var rails = templates{
	{sql: `SELECT "users".* FROM "users" WHERE "users"."email" = {users.email} LIMIT 1`},
	{sql: `SELECT 1 AS one FROM "users" WHERE "users"."name" = BINARY {users.name}[[ AND "users"."id" != {users.id}]] LIMIT 1`},
	{sql: `SELECT "orders".* FROM "orders" WHERE "orders"."id" > {orders.id}[[ AND "orders"."status" IN ({orders.status}, {orders.status})]]
		<<ORDER BY "orders"."id" ASC LIMIT {n}>>`},
	{sql: `SELECT DISTINCT "users".* FROM "users" INNER JOIN "orders" ON "orders"."user_id" = "users"."id"
		[[INNER JOIN "items" ON "items"."order_id" = "orders"."id" ]]WHERE "orders"."total" >= {orders.total}`},
	{sql: `SELECT "users".* FROM "users" LEFT OUTER JOIN "orders" ON [["orders"."status" = {orders.status} AND ]]"orders"."user_id" = "users"."id"
		WHERE "orders"."id" IS NULL`},
	{sql: `SELECT "shops"."id" AS t0_r0, "shops"."name" AS t0_r1, "products"."id" AS t1_r0, "products"."name" AS t1_r1 FROM "shops"
		LEFT OUTER JOIN "products" ON "products"."shop_id" = "shops"."id" WHERE "shops"."id" IN ({shops.id}, {shops.id})[[ AND (products.name LIKE {like products.name})]]`},
	{sql: `SELECT DISTINCT "shops"."city" AS alias_0, "shops"."id" FROM "shops" LEFT OUTER JOIN "products" ON "products"."shop_id" = "shops"."id"
		[[WHERE "products"."price" BETWEEN {products.price} AND {products.price} ]]<<ORDER BY "shops"."city" ASC, "shops"."id" ASC LIMIT {n}>>`},
	{sql: `SELECT COUNT(*) AS "count_all", "users"."city" AS "users_city" FROM "users"[[ WHERE "users"."active" = TRUE]]
		GROUP BY "users"."city"[[ HAVING (COUNT(*) > {items.quantity})]]`, caseless: true},
	{sql: `SELECT COUNT(*) FROM (SELECT 1 AS one FROM "orders"[[ WHERE "orders"."paid_at" IS NOT NULL]] LIMIT {n} OFFSET {n}) subquery_for_count`},
	{sql: `SELECT "products".* FROM "products" WHERE "products"."id" NOT IN (SELECT "items"."product_id" FROM "items"[[ WHERE "items"."quantity" > {items.quantity}]])`},
	{sql: `SELECT "orders"."id" FROM "orders" WHERE ("orders"."user_id" = {users.id} OR "orders"."user_id" IS NULL[[ OR 1=0]])
		<<ORDER BY FIELD("orders"."status", 'sent', 'new') DESC, "orders"."id">>`},
	{sql: `UPDATE "products" SET "products"."stock" = COALESCE("products"."stock", 0) + {n} WHERE "products"."id" = {products.id}`},
	{sql: `UPDATE "users" SET "users"."active" = FALSE WHERE "users"."id" IN (SELECT "id" FROM (SELECT DISTINCT "users"."id" FROM "users"
		INNER JOIN "orders" ON "orders"."user_id" = "users"."id" ORDER BY "users"."id" LIMIT {n}) __active_record_temp)`},
	{sql: `INSERT INTO "tags" ("tag","uses") VALUES ({tags.tag}, {tags.uses})[[, ({tags.tag}, {tags.uses})]] ON DUPLICATE KEY UPDATE "tag"="tag"`},
	{sql: `INSERT INTO "users" ("email","name") VALUES ({users.email}, {users.name}) ON DUPLICATE KEY UPDATE
		[[age=(CASE WHEN ("name"<=>VALUES("name")) THEN "users".age ELSE 1 END),]]"name"=VALUES("name")`, before: closeGaps("users")},
}
