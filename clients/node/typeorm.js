// Runs a small TypeORM application against the pkdb on MYSQL_TCP_PORT.
import assert from "node:assert/strict";
import { DataSource, EntitySchema } from "typeorm";

const id = { type: Number, primary: true, generated: true };
const Owner = new EntitySchema({
  name: "owner",
  columns: { id, email: { type: String, unique: true }, joined: { type: "datetime", precision: 6, createDate: true } },
});
const Shop = new EntitySchema({
  name: "shop",
  columns: { id, name: { type: String, default: "unnamed" }, at: { type: "point", srid: 4326 } },
  relations: { owner: { type: "many-to-one", target: "owner" } },
  indices: [{ columns: ["at"], spatial: true }],
});
const source = await new DataSource({
  type: "mysql", host: "127.0.0.1", port: Number(process.env.MYSQL_TCP_PORT), username: "root", database: "typeorm",
  legacySpatialSupport: false, entities: [Owner, Shop], synchronize: true,
}).initialize();
const shops = source.getRepository(Shop);

const owner = await source.manager.save(Owner, { email: "a@example.com" });
await shops.save(Array.from({ length: 20 }, (_, i) => ({ name: `shop ${i}`, at: `POINT(1 ${i})`, owner })));
const pending = await source.driver.createSchemaBuilder().log();
assert.deepEqual(pending.upQueries.map((step) => step.query), []);
await source.synchronize();

await assert.rejects(
  source.transaction(async (manager) => {
    await manager.delete(Shop, { name: "shop 3" });
    await manager.insert(Owner, { email: "A@example.com" });
  }),
  { code: "ER_DUP_ENTRY" },
);

const here = { here: "POINT(1 3.2)" };
const metres = "ST_Distance(shop.at, ST_GeomFromText(:here, 4326))";
const nearest = shops.createQueryBuilder("shop").orderBy(metres).setParameters(here).limit(3);
const count = shops.createQueryBuilder("shop").select("COUNT(*)", "n").where(`${metres} < 250000`, here);

assert.deepEqual((await nearest.getMany()).map((shop) => shop.name), ["shop 3", "shop 4", "shop 2"]);
assert.equal(Number((await count.getRawOne()).n), 5);
for (const [node, query] of [[/PkdKNN/, nearest], [/PkdCount/, count]]) {
  const [text, parameters] = query.getQueryAndParameters();
  assert.match(JSON.stringify(await source.query(`EXPLAIN PLAN ${text}`, parameters)), node);
}
await source.destroy();
