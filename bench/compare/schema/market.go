package schema

import (
	"math/rand/v2"
	"slices"
	"strings"
)

const (
	// Stamp names the columns that take the time of their row's last change.
	Stamp = "updated_at"
	// unstamped is what they hold until then.
	unstamped = "2020-01-01 00:00:00"
	// Stamped stands for any later time.
	Stamped = "2021-01-01 00:00:00"
	// Audit names the table that only triggers write to.
	Audit = "audit"
)

// Draw returns a new database. One of its tables has at most a few rows, so that a join can always grow.
func Draw(r *rand.Rand) *Database {
	sizes := map[string]int{}
	tables := []string{"users", "shops", "tags", "products", "orders", "items", "visits"}
	for _, name := range tables {
		sizes[name] = drawSize(r)
	}
	sizes[tables[r.IntN(len(tables))]] = 2 + r.IntN(3)

	db := &Database{Tables: market(sizes)}
	db.Views = views(db)
	share := []float64{0, 0.3, 0.6, 1}[r.IntN(4)]
	constrained := r.IntN(3) == 0
	for _, t := range db.Tables {
		t.Indexes = slices.DeleteFunc(t.Indexes, func(i Index) bool { return !i.Unique && r.Float64() >= share })
		if !constrained {
			t.ForeignKeys = nil
		}
		db.fill(r, t, sizes[t.Name])
	}
	if r.IntN(3) == 0 {
		db.Triggers = slices.DeleteFunc(triggers(), func(Trigger) bool { return r.IntN(4) == 0 })
	}
	return db
}

func drawSize(r *rand.Rand) int {
	switch percent := r.IntN(100); {
	case percent < 4:
		return 0
	case percent < 9:
		return 1
	case percent < 45:
		return 3 + r.IntN(7)
	case percent < 92:
		return 10 + r.IntN(40)
	}
	return 100 + r.IntN(250)
}

// market returns the empty tables, with every index and foreign key that they can have.
// Columns of one name are of one kind, so that USING and NATURAL compare like with like.
func market(sizes map[string]int) []*Table {
	user, shop, product, order := serials(sizes["users"]), serials(sizes["shops"]), serials(sizes["products"]), serials(sizes["orders"])
	email := codes(sizes["users"], "u%d@example.org", "U%d@Example.org", "u_%d@example.com")
	tag := codes(sizes["tags"], "sale%d", "SALE%d", "new_%d", "newx%d")
	sku := codes(sizes["products"]/2, "A-%d", "a-%d", "B_%d")
	stamp := &Column{Stamp, "TIMESTAMP NOT NULL DEFAULT '" + unstamped + "' ON UPDATE CURRENT_TIMESTAMP", stamps}
	id := []string{"id"}
	return []*Table{{
		Name: "users", Primary: id,
		Columns: []*Column{
			{"id", "INT NOT NULL AUTO_INCREMENT", user}, {"email", "VARCHAR(40)", email}, {"name", "VARCHAR(40) NOT NULL", names},
			{"city", "VARCHAR(40)", cities}, {"age", "TINYINT", ages}, {"active", "BOOLEAN NOT NULL DEFAULT 1", flags},
			{"born", "DATE", days}, {"referrer_id", "INT", user}, {"settings", "JSON", documents}, stamp,
		},
		Indexes: append(indexes("name", "city, age", "age DESC", "referrer_id", "active, born", "name(2), city"), unique("email")),
	}, {
		Name: "shops", Primary: id,
		Columns: []*Column{
			{"id", "INT NOT NULL AUTO_INCREMENT", shop}, {"user_id", "INT", user}, {"name", "VARCHAR(40)", names},
			{"city", "VARCHAR(40)", cities}, {"country", "CHAR(2) NOT NULL DEFAULT 'NO'", countries},
			{"rating", "DOUBLE", ratings}, {"opens", "TIME(6)", hours},
		},
		Indexes:     indexes("user_id", "country, city", "city(3)", "rating", "opens"),
		ForeignKeys: []ForeignKey{{"user_id", "users", "ON DELETE SET NULL ON UPDATE CASCADE"}},
	}, {
		Name: "tags", Primary: []string{"tag"},
		Columns: []*Column{{"tag", "VARCHAR(40) NOT NULL", tag}, {"parent", "VARCHAR(40)", tag}, {"uses", "INT UNSIGNED NOT NULL DEFAULT 0", Counts}},
		Indexes: indexes("parent", "uses"),
	}, {
		Name: "products", Primary: id,
		Columns: []*Column{
			{"id", "BIGINT NOT NULL AUTO_INCREMENT", product}, {"shop_id", "INT", shop}, {"sku", "VARCHAR(40) NOT NULL", sku},
			{"name", "VARCHAR(40)", names}, {"price", "DECIMAL(8,2)", prices}, {"stock", "INT NOT NULL DEFAULT 0", amounts},
			{"tag", "VARCHAR(40)", tag}, {"note", "TEXT", notes}, stamp,
		},
		Indexes:     append(indexes("price", "tag, price", "note(6)", "stock, name", "shop_id, stock"), unique("shop_id, sku")),
		ForeignKeys: []ForeignKey{{"shop_id", "shops", "ON DELETE CASCADE"}},
	}, {
		Name: "orders", Primary: id,
		Columns: []*Column{
			{"id", "INT NOT NULL AUTO_INCREMENT", order}, {"user_id", "INT", user}, {"shop_id", "INT", shop},
			{"status", "ENUM('" + strings.Join(statuses.Values, "','") + "') NOT NULL DEFAULT 'new'", statuses},
			{"total", "DECIMAL(10,2)", prices}, {"placed_at", "DATETIME NOT NULL", moments}, {"paid_at", "TIMESTAMP NULL", moments},
			{"token", "VARBINARY(16)", tokens},
		},
		Indexes:     indexes("user_id", "shop_id, user_id", "status, placed_at", "user_id, placed_at DESC", "paid_at", "token"),
		ForeignKeys: []ForeignKey{{"user_id", "users", "ON DELETE CASCADE ON UPDATE CASCADE"}},
	}, {
		Name: "items", Primary: []string{"order_id", "line"},
		Columns: []*Column{
			{"order_id", "INT NOT NULL", order}, {"line", "SMALLINT NOT NULL", Counts}, {"product_id", "BIGINT", product},
			{"quantity", "SMALLINT", Counts}, {"price", "DECIMAL(8,2) NOT NULL", prices},
		},
		Indexes:     indexes("product_id", "product_id, quantity", "price"),
		ForeignKeys: []ForeignKey{{"order_id", "orders", "ON DELETE CASCADE ON UPDATE CASCADE"}},
	}, {
		Name:    "visits",
		Columns: []*Column{{"user_id", "INT", user}, {"shop_id", "INT", shop}, {"day", "DATE", days}, {"seconds", "MEDIUMINT", amounts}},
		Indexes: indexes("user_id", "shop_id, day", "day"),
	}, {
		Name:    Audit,
		Columns: []*Column{{"what", "VARCHAR(40)", notes}, {"detail", "BIGINT", amounts}},
	}}
}

func indexes(lists ...string) (all []Index) {
	for _, list := range lists {
		all = append(all, Index{Parts: strings.Split(list, ", ")})
	}
	return all
}

func unique(list string) Index { return Index{Parts: strings.Split(list, ", "), Unique: true} }

func views(db *Database) []*View {
	users, shops, orders := db.Table("users"), db.Table("shops"), db.Table("orders")
	return []*View{{
		Name: "adults", Like: "users", Query: "SELECT id, name, city, age FROM users WHERE age >= 18",
		Columns: []*Column{users.Column("id"), users.Column("name"), users.Column("city"), users.Column("age")},
	}, {
		Name: "spending", Like: "orders", Query: "SELECT user_id, COUNT(*) AS n, MAX(total) AS total FROM orders GROUP BY user_id",
		Columns: []*Column{orders.Column("user_id"), {Name: "n", Domain: Counts}, orders.Column("total")},
	}, {
		Name: "owners", Like: "shops",
		Query:   "SELECT s.id, s.user_id, u.name, COALESCE(u.age, 0) AS age, 1 AS n FROM shops s LEFT JOIN users u ON u.id = s.user_id",
		Columns: []*Column{shops.Column("id"), shops.Column("user_id"), users.Column("name"), users.Column("age"), {Name: "n", Domain: Counts}},
	}}
}

func triggers() []Trigger {
	all := []Trigger{
		{"products", "BEFORE INSERT", "SET NEW.stock = NEW.stock + 100"},
		{"users", "BEFORE UPDATE", "SET NEW.age = COALESCE(NEW.age, OLD.age)"},
	}
	for _, watched := range [][2]string{{"users", "age"}, {"products", "stock"}, {"tags", "uses"}, {"items", "quantity"}} {
		table := watched[0]
		fill := strings.NewReplacer("{table}", table, "{column}", watched[1]).Replace
		all = append(all,
			Trigger{table, "AFTER INSERT", fill("INSERT INTO audit VALUES ('insert {table}', NEW.{column})")},
			Trigger{table, "AFTER UPDATE", fill("INSERT INTO audit SELECT 'update {table}', NEW.{column} FROM DUAL WHERE NOT (NEW.{column} <=> OLD.{column})")},
			Trigger{table, "AFTER DELETE", fill("INSERT INTO audit VALUES ('delete {table}', OLD.{column})")})
	}
	return all
}
