package storage

import (
	"runtime/debug"
	"testing"
)

func TestPacersLeaveTheCollectorAsTheyFoundIt(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	percent := func() int { return int(int64(runtimeMetric("/gc/gogc:percent"))) }
	for usual, held := range map[int]int{80: leastPercent, 10: 10, -1: -1} {
		debug.SetGCPercent(usual)
		first, second := startPacer(1<<36), startPacer(leastGrowth)
		if first.pace(); (percent() > usual) != (usual == 80) {
			t.Errorf("far below its goal, a pacer turns %d%% into %d%%", usual, percent())
		}
		first.stop()
		if second.hold(); percent() != held {
			t.Errorf("holding turns %d%% into %d%%; want %d%%", usual, percent(), held)
		}
		second.stop()
		if startPacer(leastGrowth - 1).hold(); percent() != usual {
			t.Errorf("%d%% is left as %d%%", usual, percent())
		}
	}
}
