package session

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/storage"
)

// A triggerRig fires the triggers of main.t by hand, as a write would.
type triggerRig struct {
	t *testing.T
	*Session
}

func newTriggerRig(t *testing.T, setup ...string) triggerRig {
	store, err := storage.Open("", storage.Options{InMemory: true, CacheBytes: 2 << 20})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	server, err := NewServer(store, testOptions(os.Stderr))
	if err != nil {
		t.Fatal(err)
	}
	r := triggerRig{t, server.owner()}
	t.Cleanup(r.Close)
	for _, text := range append([]string{
		"USE main", "CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(9))", "CREATE TABLE log (id INT PRIMARY KEY AUTO_INCREMENT, v VARCHAR(40))",
	}, setup...) {
		r.query(text)
	}
	return r
}

func (r triggerRig) query(text string) string {
	r.t.Helper()
	var result Buffer
	stmt, _, err := r.parse(r.idle, text, false)
	if err == nil {
		err = r.Execute(r.t.Context(), stmt, nil, &result)
	}
	if err != nil {
		r.t.Fatal(text, ": ", err)
	}
	return fmt.Sprint(result.Rows)
}

// write runs work as an INSERT into main.t, and returns its error as the client would see it.
func (r triggerRig) write(work func(*sql.Context, *routine.Triggers) error) string {
	stmt, _, _ := r.parse(r.idle, "INSERT INTO main.t VALUES ()", false)
	ctx := r.Context(r.t.Context(), stmt.text)
	err := r.transact(ctx, stmt, new(Buffer), func() error {
		triggers, err := r.triggersOn(ctx, r.Catalog().Table("main", "t"))
		if err != nil {
			return err
		}
		return work(ctx, triggers)
	})
	if err == nil {
		return ""
	}
	return fmt.Sprint(ClientError(err).Num)
}

func (r triggerRig) fire(t routine.Timing, e routine.Event, old, row sql.Row) string {
	return r.write(func(ctx *sql.Context, triggers *routine.Triggers) error { return triggers.Fire(ctx, t, e, old, row) })
}

func (r triggerRig) expect(got any, want string) {
	if r.t.Helper(); fmt.Sprint(got) != want {
		r.t.Errorf("got %v, want %s", got, want)
	}
}

func TestTriggersChangeTheNewRowInOrder(t *testing.T) {
	r := newTriggerRig(t)
	r.write(func(ctx *sql.Context, none *routine.Triggers) error {
		r.expect([]any{none == nil, none.Has(routine.Before, routine.Update), none.Fire(ctx, routine.Before, routine.Update, nil, nil)}, "[true false <nil>]")
		return nil
	})
	r.query("CREATE PROCEDURE doubles(INOUT n INT) SET n = n * 2")
	r.query("CREATE TRIGGER b BEFORE UPDATE ON t FOR EACH ROW BEGIN CALL doubles(NEW.id); SET NEW.name = CONCAT(OLD.name, NEW.id); END")
	r.query("CREATE TRIGGER a BEFORE UPDATE ON t FOR EACH ROW PRECEDES b SET NEW.id = NEW.id + 0.6")
	row := sql.Row{int32(2), nil}
	r.expect(r.fire(routine.Before, routine.Update, sql.Row{int32(1), "was"}, row), "")
	r.expect(fmt.Sprintf("%T %[1]v %v", row[0], row[1]), "int32 6 was6")
	r.expect(r.fire(routine.Before, routine.Update, sql.Row{int32(1), strings.Repeat("x", 9)}, row), "1406")
	r.write(func(_ *sql.Context, triggers *routine.Triggers) error {
		r.expect([]bool{triggers.Has(routine.Before, routine.Update), triggers.Has(routine.After, routine.Update), triggers.Has(routine.Before, routine.Insert)}, "[true false false]")
		return nil
	})
}

func TestTriggersRunWithinTheFiringStatementInTheirOwnDatabase(t *testing.T) {
	r := newTriggerRig(t, `CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW BEGIN
			INSERT INTO log (v) VALUES (CONCAT((SELECT COUNT(*) FROM t), ' in ', DATABASE()));
			SET @inside = LAST_INSERT_ID();
			IF NEW.id = 4 THEN SIGNAL SQLSTATE '45000'; END IF;
		END`, "CREATE DATABASE other", "USE other", "CREATE TABLE log (v INT)", "SELECT LAST_INSERT_ID(77)")
	insert := func(ids ...int32) string {
		return r.write(func(ctx *sql.Context, triggers *routine.Triggers) (err error) {
			for i := 0; i < len(ids) && err == nil; i++ {
				row := sql.Row{ids[i], nil}
				if err = r.Statement.Txn.Insert(ctx, r.Catalog().Table("main", "t"), row); err == nil {
					err = triggers.Fire(ctx, routine.After, routine.Insert, nil, row)
				}
			}
			return err
		})
	}
	r.expect(insert(1, 2), "")
	r.expect(r.query("SELECT ROW_COUNT(), LAST_INSERT_ID(), @inside, DATABASE()"), "[[-1 77 2 other]]")
	r.expect(insert(3, 4), "1644")
	r.expect(r.query("SELECT v FROM main.log ORDER BY id"), "[[1 in main] [2 in main]]")
}

func TestTriggersCannotWriteTheFiringTable(t *testing.T) {
	for body, want := range map[string]string{
		"DELETE FROM t":  "1442",
		"CALL empties()": "1442",
		"UPDATE log JOIN t AS u USING (id) SET name = v": "1442",
		"UPDATE log JOIN t AS u USING (id) SET v = name": "",
		"DELETE log FROM log JOIN t USING (id)":          "",
	} {
		r := newTriggerRig(t, "CREATE PROCEDURE empties() DELETE FROM main.T", "CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW "+body)
		r.expect(body+r.fire(routine.After, routine.Insert, nil, sql.Row{int32(1), nil}), body+want)
	}
}

func TestADroppedColumnFailsOnlyTheTriggerThatNamesIt(t *testing.T) {
	r := newTriggerRig(t, "CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW SET @x = NEW.name",
		"CREATE TRIGGER h AFTER DELETE ON t FOR EACH ROW SET @x = OLD.id")
	r.expect(r.fire(routine.After, routine.Insert, nil, sql.Row{int32(1), "a"}), "")
	r.query("ALTER TABLE t DROP name")
	r.expect(r.fire(routine.After, routine.Insert, nil, sql.Row{int32(1)}), "1054")
	r.expect(r.fire(routine.After, routine.Delete, sql.Row{int32(1)}, nil), "")
}

func TestTriggersHaveTheirDefinersPrivileges(t *testing.T) {
	const logs = " ON t FOR EACH ROW INSERT INTO log (v) VALUES (CONCAT(USER(), ' as ', CURRENT_USER()))"
	root := newTriggerRig(t, "CREATE USER app", "GRANT INSERT ON main.t TO app", "CREATE TRIGGER strong AFTER INSERT"+logs,
		"CREATE DEFINER = app TRIGGER weak BEFORE INSERT"+logs, "CREATE DEFINER = nobody TRIGGER lost AFTER DELETE"+logs)
	app, row := triggerRig{t, root.server.sessionOf(app)}, sql.Row{int32(1), nil}
	defer app.Close()
	app.expect(app.fire(routine.After, routine.Insert, nil, row), "")
	app.expect(app.require(app.idle, access.Need{Privilege: sql.PrivilegeType_Super}) == nil, "false")
	root.expect(root.fire(routine.Before, routine.Insert, nil, row), "1142")
	root.expect(root.fire(routine.After, routine.Delete, row, nil), "1449")
	root.expect(root.query("SELECT v FROM log"), "[[app@% as root@localhost]]")
}

func TestInheritedTriggersMayUseTheRowsOfTheirDatabase(t *testing.T) {
	root := newTriggerRig(t, "CREATE USER app", "GRANT INSERT ON main.t TO app", "CREATE PROCEDURE peeks() SELECT COUNT(*) INTO @n FROM log")
	store := root.server.store
	db := *store.Catalog().Database("main")
	db.Triggers = []storage.Object{
		{Name: "logs", Statement: "CREATE TRIGGER logs AFTER INSERT ON t FOR EACH ROW INSERT INTO log (v) VALUES ('old')"},
		{Name: "sets", Statement: "CREATE DEFINER = root@localhost TRIGGER sets BEFORE INSERT ON t FOR EACH ROW SET GLOBAL max_connections = 1"},
		{Name: "calls", Statement: "CREATE TRIGGER calls AFTER DELETE ON t FOR EACH ROW CALL peeks()"},
	}
	root.expect(store.Define(t.Context(), func(txn *storage.Txn) error { return txn.PutDatabase(&db) }), "<nil>")
	root.expect(upgradeTriggers(store), "<nil>")
	app, row := triggerRig{t, root.server.sessionOf(app)}, sql.Row{int32(1), nil}
	defer app.Close()
	app.expect(app.fire(routine.After, routine.Insert, nil, row), "")
	app.expect(app.fire(routine.Before, routine.Insert, nil, row), "1227")
	app.expect(app.fire(routine.After, routine.Delete, row, nil), "")
	app.expect(backend.PermitOn(app.idle, "main", "log")(sql.PrivilegeType_Insert) == nil, "false")
}
