package family

// django is statements in the shapes that Django's querysets compile to.
var django = templates{
	{sql: `SELECT "users"."id", "users"."email" FROM "users" WHERE ("users"."email" LIKE {like users.email}[[ AND "users"."active" = 1]])`},
	{sql: `SELECT "users"."id", "users"."name" FROM "users" WHERE "users"."name" LIKE BINARY {like users.name}<< ORDER BY "users"."id" ASC LIMIT 21>>`},
	{sql: `SELECT 1 AS "a" FROM "users" WHERE ("users"."name" = {users.name}[[ AND NOT ("users"."id" = {users.id})]]) LIMIT 1`},
	{sql: `SELECT COUNT(*) AS "__count" FROM "users" WHERE NOT ("users"."city" = {users.city}[[ AND "users"."city" IS NOT NULL]])`},
	{sql: `SELECT "users"."id" FROM "users" WHERE NOT (EXISTS(SELECT 1 AS "a" FROM "orders" U1
		WHERE (U1."status" = {orders.status} AND U1."user_id" = ("users"."id"))[[ LIMIT 1]]))`},
	{sql: `SELECT "users"."id" FROM "users" WHERE NOT (EXISTS(SELECT 1 AS "a" FROM "users" U0 LEFT OUTER JOIN "orders" U1 ON (U0."id" = U1."user_id")
		WHERE (U1."paid_at" IS NULL AND U0."id" = ("users"."id"))[[ LIMIT 1]]))`},
	{sql: `SELECT "users"."id" FROM "users" WHERE EXISTS(SELECT 1 AS "a" FROM "shops" U0 WHERE U0."user_id" = ("users"."id")[[ LIMIT 1]]) = {users.active}`},
	{sql: `SELECT "shops"."id", "shops"."name"[[, COUNT(DISTINCT "products"."id") AS "n"]][[, MAX("products"."price") AS "top"]]
		FROM "shops" LEFT OUTER JOIN "products" ON ("shops"."id" = "products"."shop_id") GROUP BY "shops"."id"
		[[HAVING COUNT("products"."id") >= {items.quantity} ]]ORDER BY NULL`},
	{sql: `SELECT "users"."id"[[, COUNT("orders"."id") AS "n"]], (SELECT U0."total" FROM "orders" U0 WHERE U0."user_id" = ("users"."id")
		ORDER BY U0."placed_at" DESC, U0."id" DESC LIMIT 1) AS "latest" FROM "users" LEFT OUTER JOIN "orders" ON ("users"."id" = "orders"."user_id")
		GROUP BY "users"."id"<< ORDER BY "users"."id" ASC>>`},
	{sql: `SELECT "shops"."id", COALESCE((SELECT COUNT(U0."id") AS "c" FROM "orders" U0 WHERE U0."shop_id" = ("shops"."id")
		GROUP BY U0."shop_id" ORDER BY NULL), 0) AS "n" FROM "shops"<< ORDER BY 2 DESC, "shops"."id" ASC LIMIT {n}>>`},
	{sql: `SELECT COUNT(*) FROM (SELECT DISTINCT "users"."id" AS "col1"[[, "users"."name" AS "col2"]] FROM "users"
		INNER JOIN "orders" ON ("users"."id" = "orders"."user_id")[[ WHERE "orders"."total" > {orders.total}]]) subquery`},
	{sql: `SELECT MAX("n")[[, AVG("n")]] FROM (SELECT "orders"."id" AS "col1", COUNT("items"."line") AS "n" FROM "orders"
		LEFT OUTER JOIN "items" ON ("orders"."id" = "items"."order_id") GROUP BY 1 ORDER BY NULL) subquery`},
	{sql: `SELECT "orders"."status"[[, COUNT(CASE WHEN "orders"."total" > {orders.total} THEN "orders"."id" ELSE NULL END) AS "big"]]
		[[, SUM("orders"."total") AS "sum"]] FROM "orders" GROUP BY "orders"."status"<< ORDER BY "orders"."status" ASC>>`},
	{sql: `SELECT "users"."id", T2."name" FROM "users" LEFT OUTER JOIN "users" T2 ON ("users"."referrer_id" = T2."id")
		[[WHERE (T2."city" = {users.city} OR "users"."age" < {users.age})]]<< ORDER BY T2."born" IS NULL, T2."born" ASC, "users"."id" DESC LIMIT {n} OFFSET {n}>>`},
	{sql: `SELECT * FROM (SELECT "products"."id" AS "col1", RANK() OVER (PARTITION BY "products"."shop_id" ORDER BY "products"."price" DESC) AS "rank"
		FROM "products") "qualify"[[ WHERE "rank" <= {n}]]`},
	{sql: `(SELECT "users"."id" AS "col1" FROM "users"[[ WHERE "users"."age" > {users.age}]]) UNION
		(SELECT "shops"."user_id" AS "col1" FROM "shops"[[ WHERE "shops"."city" = {shops.city}]])<< ORDER BY "col1" DESC LIMIT {n}>>`},
	{sql: `UPDATE "products" SET "stock" = CASE WHEN ("products"."id" = {products.id}) THEN {products.stock}
		ELSE ("products"."stock" + 1) END WHERE "products"."id" IN ({products.id}[[, {products.id}]][[, {products.id}]])`},
	{sql: `DELETE "items" FROM "items" INNER JOIN "orders" ON ("items"."order_id" = "orders"."id")
		WHERE ("orders"."user_id" = {users.id}[[ AND "orders"."status" = {orders.status}]])`},
	{sql: `INSERT INTO "tags" ("tag", "uses") VALUES ({tags.tag}, {tags.uses})[[, ({tags.tag}, {tags.uses})]] ON DUPLICATE KEY UPDATE "uses" = VALUES("uses")`},
}
