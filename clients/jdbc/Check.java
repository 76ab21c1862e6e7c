import java.math.BigDecimal;
import java.sql.*;
import java.util.*;

/** Runs MariaDB's JDBC driver against the pkdb on MYSQL_TCP_PORT, with each way of preparing. */
public class Check {
    static void expect(Object want, Object got) {
        if (!want.equals(got)) {
            throw new AssertionError("expected " + want + ", and got " + got);
        }
    }

    static List<String> column(ResultSet rows, String name) throws SQLException {
        var values = new ArrayList<String>();
        while (rows.next()) {
            values.add(rows.getString(name));
        }
        return values;
    }

    static List<String> ask(Connection db, String query, String name, double... arguments) throws SQLException {
        try (var statement = db.prepareStatement(query)) {
            for (int i = 0; i < arguments.length; i++) {
                statement.setDouble(i + 1, arguments[i]);
            }
            return column(statement.executeQuery(), name);
        }
    }

    public static void main(String[] args) throws SQLException {
        for (var options : List.of("useServerPrepStmts=false&rewriteBatchedStatements=true", "useServerPrepStmts=true")) {
            try (var db = DriverManager.getConnection("jdbc:mariadb://127.0.0.1:" + System.getenv("MYSQL_TCP_PORT") + "/jdbc?user=root&" + options)) {
                write(db);
                describe(db);
                search(db);
                db.createStatement().execute("DROP TABLE shops, owners");
                db.createStatement().execute("DROP PROCEDURE tally");
            }
        }
    }

    static void write(Connection db) throws SQLException {
        var plain = db.createStatement();
        plain.execute("CREATE TABLE owners (id INT PRIMARY KEY)");
        plain.execute("""
            CREATE TABLE shops (id INT PRIMARY KEY AUTO_INCREMENT, owner INT, name VARCHAR(50) NOT NULL UNIQUE, open BOOLEAN, rent DECIMAL(8,2),
              since DATETIME(3), notes TEXT, at POINT NOT NULL, SPATIAL INDEX (at), FOREIGN KEY (owner) REFERENCES owners (id))""");
        plain.execute("CREATE PROCEDURE tally(IN least INT, OUT total INT) SELECT COUNT(*) INTO total FROM shops WHERE id >= least");

        var since = Timestamp.valueOf("2020-01-02 03:04:05.005");
        var insert = db.prepareStatement("INSERT INTO shops (name, open, rent, since, at) VALUES (?, ?, ?, ?, POINT(?, 1))", Statement.RETURN_GENERATED_KEYS);
        for (int i = 0; i < 20; i++) {
            insert.setString(1, "shop " + i);
            insert.setBoolean(2, true);
            insert.setBigDecimal(3, new BigDecimal("10.10"));
            insert.setTimestamp(4, since);
            insert.setInt(5, i);
            insert.addBatch();
        }
        insert.executeBatch();
        expect("20", column(insert.getGeneratedKeys(), "insert_id").get(19));

        db.setAutoCommit(false);
        db.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
        expect(20, plain.executeUpdate("DELETE FROM shops"));
        try {
            plain.execute("INSERT INTO shops (owner, name, at) VALUES (404, '', POINT(0, 0))");
            throw new AssertionError("a shop with no owner was accepted");
        } catch (SQLIntegrityConstraintViolationException refusal) {
            db.rollback();
        }
        db.setAutoCommit(true);

        var row = plain.executeQuery("SELECT open, rent, since FROM shops LIMIT 1");
        row.next();
        expect(List.of(true, new BigDecimal("10.10"), since), List.of(row.getObject(1), row.getObject(2), row.getObject(3)));

        var call = db.prepareCall("{call tally(?, ?)}");
        call.setInt(1, 11);
        call.registerOutParameter(2, Types.INTEGER);
        call.execute();
        expect(10, call.getInt(2));
    }

    static void describe(Connection db) throws SQLException {
        var result = db.createStatement().executeQuery("SELECT s.id AS shop, notes, o.id FROM shops s LEFT JOIN owners o ON o.id = owner").getMetaData();
        expect(List.of("shop", "id", "shops", true), List.of(result.getColumnLabel(1), result.getColumnName(1), result.getTableName(1), result.isAutoIncrement(1)));
        expect(ResultSetMetaData.columnNullable, result.isNullable(3));

        var schema = db.getMetaData();
        expect(List.of("owners", "shops"), column(schema.getTables("jdbc", null, "%", new String[] {"TABLE"}), "TABLE_NAME"));
        expect(List.of("INT", "INT", "VARCHAR", "BIT", "DECIMAL", "DATETIME", "TEXT", "POINT"), column(schema.getColumns("jdbc", null, "shops", "%"), "TYPE_NAME"));
        expect(List.of("id"), column(schema.getPrimaryKeys("jdbc", null, "shops"), "COLUMN_NAME"));
        expect(List.of("owners"), column(schema.getImportedKeys("jdbc", null, "shops"), "PKTABLE_NAME"));
        expect(List.of("shops"), column(schema.getExportedKeys("jdbc", null, "owners"), "FKTABLE_NAME"));
        expect(true, column(schema.getIndexInfo("jdbc", null, "shops", false, false), "COLUMN_NAME").contains("at"));
    }

    static void search(Connection db) throws SQLException {
        var nearest = "SELECT name FROM shops ORDER BY ST_Distance(at, POINT(?, ?)) LIMIT 3";
        var count = "SELECT COUNT(*) AS n FROM shops WHERE MBRCovers(ST_MakeEnvelope(POINT(0, 0), POINT(?, ?)), at)";

        expect(List.of("shop 3", "shop 4", "shop 2"), ask(db, nearest, "name", 3.2, 1));
        expect(List.of("10"), ask(db, count, "n", 9, 9));
        expect(true, ask(db, "EXPLAIN PLAN " + nearest, "plan", 3.2, 1).toString().contains("PkdKNN"));
        expect(true, ask(db, "EXPLAIN PLAN " + count, "plan", 9, 9).toString().contains("PkdCount"));
    }
}
