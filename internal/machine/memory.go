// Package machine finds out how much memory the process can really have.
package machine

import (
	"math"
	"runtime/debug"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// HeapCeiling returns the size beyond which Go's heap would put the process at risk, by the
// least of the machine's memory, the cgroup's limit and the limit on address space.
var HeapCeiling = sync.OnceValue(func() int64 {
	// Addresses are never given back, and a large value needs them all in a row.
	ceiling := freeAddresses() / 2
	for _, limit := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if bytes, err := limit(); err == nil {
			ceiling = min(ceiling, int64(bytes/100*85))
		}
	}
	return ceiling
})

// HeapGoal is HeapCeiling, or GOMEMLIMIT if that is lower.
func HeapGoal() int64 { return min(HeapCeiling(), debug.SetMemoryLimit(-1)) }

const unlimited = math.MaxInt64
