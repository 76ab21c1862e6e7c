package family

// laravel is statements in the shapes that Eloquent and its query builder send.
var laravel = templates{
	{sql: `select * from "users" where "users"."id" = {users.id}[[ and "users"."born" is not null]] limit 1`},
	{sql: `select exists(select * from "users" where "email" = {users.email}[[ or "name" like {like users.name}]]) as "exists"`},
	{sql: `select * from "users" where exists (select * from "orders" where "users"."id" = "orders"."user_id"[[ and "total" > {orders.total}]]
		[[and exists (select * from "items" where "orders"."id" = "items"."order_id" and "quantity" >= {items.quantity})]])[[ or "age" = {users.age}]]`},
	{sql: `select * from "shops" where (select count(*) from "products" where "shops"."id" = "products"."shop_id"[[ and "stock" > {products.stock}]]) >= {items.quantity}`},
	{sql: `select "shops".*, (select count(*) from "orders" where "shops"."id" = "orders"."shop_id") as "orders_count"
		[[, exists(select * from "visits" where "shops"."id" = "visits"."shop_id") as "visits_exists"]] from "shops"<< order by "orders_count" desc, "id" asc limit {n} offset {n}>>`},
	{sql: `select "products".*, "items"."order_id" as "pivot_order_id" from "products" inner join "items" on "products"."id" = "items"."product_id"
		where "items"."order_id" in ({orders.id}[[, {orders.id}]][[, {orders.id}]])`},
	{sql: `select "orders".* from "orders" inner join (select MAX("orders"."id") as "id_aggregate", "orders"."user_id" from "orders"
		[[where "orders"."user_id" in ({users.id}, {users.id}) ]]group by "orders"."user_id") as "latestOfMany"
		on "latestOfMany"."id_aggregate" = "orders"."id"[[ and "latestOfMany"."user_id" = "orders"."user_id"]]`},
	{sql: `select * from (select *, row_number() over (partition by "orders"."user_id" order by "placed_at" desc, "id" desc) as "laravel_row"
		from "orders"[[ where "orders"."user_id" in ({users.id}, {users.id}, {users.id})]]) as "laravel_table" where "laravel_row" <= {n}[[ order by "laravel_row"]]`},
	{sql: `select count(*) as aggregate from (select "city" from "users" group by "city"[[ having count(*) > {items.quantity}]]) as "aggregate_table"`},
	{sql: `select * from "orders" where ("placed_at" < {orders.placed_at} or ("placed_at" = {orders.placed_at} and ("id" < {orders.id})))
		<<order by "placed_at" desc, "id" desc limit {n}>>`},
	{sql: `select * from "orders" where date("placed_at") = {visits.day}[[ or 0 = 1]]`},
	{sql: `select count(*) as aggregate from ((select "id" from "users" where "city" = {users.city}) union all (select "user_id" from "shops")) as "temp_table"`},
	{sql: `update "products" inner join "shops" on "shops"."id" = "products"."shop_id" set "stock" = "stock" + {n}[[ where "shops"."country" = {shops.country}]]`},
	{sql: `insert into "products" ("shop_id", "sku", "price") values ({shops.id}, {products.sku}, {products.price})
		on duplicate key update "price" = values("price")`, before: closeGaps("products")},
	{sql: `delete from "visits" where "day" < {visits.day} and not exists (select * from "users" where "users"."id" = "visits"."user_id")`},
}
