package machine

import "github.com/prometheus/procfs"

// freeAddresses returns the bytes of address space that the process may still map.
func freeAddresses() int64 {
	self, err := procfs.Self()
	if err != nil {
		return unlimited
	}
	limits, limitsErr := self.Limits()
	stat, statErr := self.Stat()
	if limitsErr != nil || statErr != nil || limits.AddressSpace >= unlimited {
		return unlimited
	}
	return max(int64(limits.AddressSpace)-int64(stat.VirtualMemory()), 0)
}
