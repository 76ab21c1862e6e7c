// Runs a small Sequelize application against the pkdb on MYSQL_TCP_PORT.
import assert from "node:assert/strict";
import { DataTypes, Sequelize, UniqueConstraintError } from "sequelize";

let lastQuery;
const sequelize = new Sequelize(`mysql://root@127.0.0.1:${process.env.MYSQL_TCP_PORT}/sequelize`, {
  logging: (line) => (lastQuery = line.replace(/^Executing \(.*?\): /, "")),
});
const lastPlan = async () => JSON.stringify(await sequelize.query(`EXPLAIN PLAN ${lastQuery}`, { type: "SELECT" }));
const { fn, col, where } = Sequelize;
const point = (x, y) => ({ type: "Point", coordinates: [x, y] });

const Owner = sequelize.define("owner", { email: { type: DataTypes.STRING, unique: "email" } });
const Shop = sequelize.define(
  "shop",
  { name: DataTypes.STRING, at: { type: DataTypes.GEOMETRY("POINT"), allowNull: false } },
  { indexes: [{ type: "SPATIAL", fields: ["at"] }] },
);
Owner.hasMany(Shop);

await sequelize.sync();
const owner = await Owner.create({ email: "a@example.com" });
await Shop.bulkCreate(Array.from({ length: 19 }, (_, i) => ({ name: `shop ${i}`, at: point(i, 1), ownerId: owner.id })));
await sequelize.sync({ alter: true });
await owner.createShop({ name: "shop 19", at: point(19, 1) });

await assert.rejects(
  sequelize.transaction(async (transaction) => {
    await Shop.destroy({ where: {}, transaction });
    await Owner.create({ email: "A@example.com" }, { transaction });
  }),
  UniqueConstraintError,
);

const nearest = await Shop.findAll({ order: fn("ST_Distance", col("at"), fn("POINT", 3.2, 1)), limit: 3 });
assert.match(await lastPlan(), /PkdKNN/);
assert.deepEqual(nearest.map((shop) => shop.at.coordinates[0]), [3, 4, 2]);

const box = fn("ST_MakeEnvelope", fn("POINT", 0, 0), fn("POINT", 9, 9));
const count = await Shop.count({ where: where(fn("MBRCovers", box, col("at")), true) });
assert.match(await lastPlan(), /PkdCount/);
assert.equal(count, 10);
await sequelize.close();
