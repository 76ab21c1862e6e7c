package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A cluster is a vtgate and its shards, as the script lays them out.
type cluster struct {
	server
	shards      []server
	script, dir string
}

// freePorts finds n in a row, below those that the system hands out.
func freePorts(n int) (int, error) {
	for first, port := 16000, 16000; port < 30000; port++ {
		if l, err := net.Listen("tcp", loopback(port)); err != nil || l.Close() != nil {
			first = port + 1
		} else if port-first+1 == n {
			return first, nil
		}
	}
	return 0, fmt.Errorf("there are no %d free ports in a row", n)
}

func (s settings) withCluster(ctx context.Context, shards int, use func(*cluster) error) (err error) {
	const vtgatePages, firstShard, portsEach = 5, 7, 4
	port, err := freePorts(firstShard + portsEach*shards)
	if err != nil {
		return err
	}
	// It is not within s.dir, which the cluster's user may be unable to enter.
	c := &cluster{script: s.script, dir: s.dir + "-cluster"}
	defer func() { err = errors.Join(err, c.command(context.WithoutCancel(ctx), "down")) }()
	if err := c.command(ctx, "--port", strconv.Itoa(port), "--pkdb", s.pkdb, "up", strconv.Itoa(shards)); err != nil {
		return err
	}
	clients, err := os.ReadFile(filepath.Join(c.dir, "client.password"))
	roots, rootErr := os.ReadFile(filepath.Join(c.dir, "pkdb.password"))
	if err := errors.Join(err, rootErr); err != nil {
		return err
	}
	c.server = server{connect("app", string(clients), loopback(port)), loopback(port + vtgatePages)}
	for i := range shards {
		own := port + firstShard + portsEach*i
		c.shards = append(c.shards, server{connect("root", string(roots), loopback(own)), loopback(own + 1)})
	}
	err = use(c)
	for _, s := range append(c.shards, c.server) {
		err = errors.Join(err, s.Close())
	}
	return err
}

func (c *cluster) command(ctx context.Context, args ...string) error {
	said, err := exec.CommandContext(ctx, c.script, append([]string{"--dir", c.dir}, args...)...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("cluster %.80s: %w\n%s", strings.Join(args, " "), err, said)
	}
	return nil
}

// pid returns the process of a daemon, such as pkdb0.
func (c *cluster) pid(name string) (int, error) {
	text, err := os.ReadFile(filepath.Join(c.dir, "pid", name))
	if err != nil {
		return 0, err
	}
	return strconv.Atoi(strings.TrimSpace(string(text)))
}

// panics counts those in vtgate's log.
func (c *cluster) panics() int {
	log, _ := os.ReadFile(filepath.Join(c.dir, "log", "vtgate")) // without it, none is excused
	return strings.Count(string(log), "mysql_server caught panic")
}

// route tells Vitess the column that chooses each table's shard. A table with none is on all of them.
func (c *cluster) route(ctx context.Context, columns map[string]string) error {
	var tables []string
	for table, column := range columns {
		rule := fmt.Sprintf(`{"column_vindexes": [{"column": %q, "name": "hash"}]}`, column)
		if column == "" {
			rule = `{"type": "reference"}`
		}
		tables = append(tables, fmt.Sprintf("%q: %s", table, rule))
	}
	return c.command(ctx, "ctl", "ApplyVSchema", "--vschema",
		`{"sharded": true, "vindexes": {"hash": {"type": "xxhash"}}, "tables": {`+strings.Join(tables, ",")+"}}", "main")
}

// awaitColumn returns once vtgate has learned that some tables have a column. It hears of that from
// the shards, a moment after the statement.
func (c *cluster) awaitColumn(ctx context.Context, column string, tables ...string) error {
	type table struct {
		Type     string
		Columns  []struct{ Name string }
		Vindexes []struct{} `json:"column_vindexes"`
	}
	return eventually(ctx, func() error {
		var known struct {
			Keyspaces map[string]struct{ Tables map[string]table }
		}
		page, err := c.get(ctx, "/debug/vschema")
		if err := errors.Join(err, json.Unmarshal(page, &known)); err != nil {
			return err
		}
		for _, name := range tables {
			t := known.Keyspaces["main"].Tables[name]
			if !slices.Contains(t.Columns, struct{ Name string }{column}) || t.Vindexes == nil && t.Type != "reference" {
				return fmt.Errorf("vtgate does not know of %s.%s", name, column)
			}
		}
		return nil
	})
}

// eventually repeats a try until it succeeds, for at most two minutes.
func eventually(ctx context.Context, try func() error) error {
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(50 * time.Millisecond) {
		if err := try(); err == nil || ctx.Err() != nil || time.Now().After(deadline) {
			return err
		}
	}
}
