// Runs Sequelize on the airports of deploy/vitess, through the vtgate on MYSQL_TCP_PORT. AIRPORTS_IN_BOX is the right count.
import assert from "node:assert/strict";
import { DataTypes, Op, Sequelize } from "sequelize";

const { MYSQL_TCP_PORT, MYSQL_PWD, AIRPORTS_IN_BOX } = process.env;
const sequelize = new Sequelize("main", "app", MYSQL_PWD, { dialect: "mysql", host: "127.0.0.1", port: MYSQL_TCP_PORT, logging: false });
const { fn, col, where } = Sequelize;
const columns = { iata: DataTypes.STRING, state: DataTypes.STRING, geom: DataTypes.GEOMETRY("POINT") };
const Airport = sequelize.define("airports", columns, { freezeTableName: true, timestamps: false });
const ByState = sequelize.define("airports_by_state", columns, { freezeTableName: true, timestamps: false });

const order = fn("ST_Distance_Sphere", col("geom"), fn("ST_SRID", fn("POINT", -73.99, 40.73), 4326));
const codes = (airports) => airports.map((airport) => airport.iata).join(" ");
assert.equal(codes(await Airport.findAll({ order, limit: 10 })), "6N7 6N5 JRA JRB LGA TEB EWR JFK LDJ CDW");
assert.equal(codes(await ByState.findAll({ where: { state: "nj" }, order, limit: 4 })), "TEB EWR LDJ CDW");

const between = (coordinate, low, high) => where(fn(coordinate, col("geom")), { [Op.between]: [low, high] });
const count = await Airport.count({ where: [between("ST_Latitude", 37, 41), between("ST_Longitude", -109, -102)] });
assert.equal(count, Number(AIRPORTS_IN_BOX));
await sequelize.close();
