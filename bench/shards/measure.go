package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A workload is a statement for each random place. $id is that of a new row.
type workload struct{ name, text string }

var workloads = []workload{
	{"10 nearest, by id", "SELECT id, name FROM by_id ORDER BY ST_Distance(g, POINT($x, $y)) LIMIT 10"},
	{"count of a box, by id", "SELECT COUNT(*) FROM by_id WHERE MBRContains($box, g)"},
	{"10 nearest, by region", "SELECT id, name FROM by_region WHERE region = $region ORDER BY ST_Distance(g, POINT($x, $y)) LIMIT 10"},
	{"count of a box, by region", "SELECT COUNT(*) FROM by_region WHERE region = $region AND MBRContains($box, g)"},
	{"one-row INSERT", fmt.Sprintf(insertPlaces, "by_id") + "($id, $region, 'new', $y, $x, POINT($x, $y))"},
}

// A cost is a statement's median time, and the processor time that it takes in vtgate, and in the tablets and pkdbs together.
type cost struct{ median, gate, shards time.Duration }

// measure prints a column for a lone pkdb, and one for each number of shards.
func (s settings) measure(ctx context.Context, l *lone, rows int) error {
	const indexes = "SPATIAL INDEX (g)"
	if err := s.loadPlaces(ctx, l, nil, rows, indexes); err != nil {
		return err
	}
	table := make([]string, len(workloads))
	column := func(on querier, gate, shards []int) error {
		for i, w := range workloads {
			c, err := s.time(ctx, on, w, rows, gate, shards)
			if err != nil {
				return err
			}
			table[i] += fmt.Sprintf(" %.2f (%.2f + %.2f) |", 1e3*c.median.Seconds(), 1e3*c.gate.Seconds(), 1e3*c.shards.Seconds())
		}
		return nil
	}
	err := column(l, nil, []int{l.daemon.Process.Pid})
	for shards := 1; shards <= 4 && err == nil; shards *= 2 {
		err = s.withCluster(ctx, shards, func(c *cluster) error {
			names := []string{"vtgate"}
			for i := range shards {
				names = append(names, fmt.Sprint("pkdb", i), fmt.Sprint("vttablet", i))
			}
			pids, err := make([]int, len(names)), s.loadPlaces(ctx, c, c, rows, indexes)
			for i := 0; i < len(names) && err == nil; i++ {
				pids[i], err = c.pid(names[i])
			}
			if err != nil {
				return err
			}
			return column(c, pids[:1], pids[1:])
		})
	}
	fmt.Printf("%d rows, seed %d\n\n| Median (vtgate + shards), ms | pkdb alone | 1 shard | 2 shards | 4 shards |\n|---|--:|--:|--:|--:|\n", rows, s.seed)
	for i, w := range workloads {
		fmt.Printf("| %s |%s\n", w.name, table[i])
	}
	return err
}

// time sends a workload on one connection, for a second to warm up and then for three.
func (s settings) time(ctx context.Context, on querier, w workload, lastID int, gate, shards []int) (c cost, err error) {
	r := rand.New(rand.NewPCG(s.seed, 3))
	for _, length := range []time.Duration{time.Second, 3 * time.Second} {
		var times []time.Duration
		c.gate, c.shards = -processorTime(gate), -processorTime(shards)
		for start := time.Now(); time.Since(start) < length; {
			lastID++
			text, sent := strings.Replace(randomPlace(r).fill(w.text), "$id", strconv.Itoa(lastID), 1), time.Now()
			if _, err := ask(ctx, on, text); err != nil {
				return c, fmt.Errorf("%s: %w", text, err)
			}
			times = append(times, time.Since(sent))
		}
		slices.Sort(times)
		n := time.Duration(len(times))
		c = cost{times[len(times)/2], (c.gate + processorTime(gate)) / n, (c.shards + processorTime(shards)) / n}
	}
	return c, nil
}

// processorTime returns what some processes have used, as Linux counts it.
func processorTime(pids []int) (total time.Duration) {
	const userTicks, systemTicks, tick = 13, 14, 10 * time.Millisecond
	for _, pid := range pids {
		stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)) // a process that is gone fails its statements
		if fields := strings.Fields(string(stat)); len(fields) > systemTicks {
			user, _ := strconv.Atoi(fields[userTicks])
			system, _ := strconv.Atoi(fields[systemTicks])
			total += time.Duration(user+system) * tick
		}
	}
	return total
}
