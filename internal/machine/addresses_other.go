//go:build !linux

package machine

func freeAddresses() int64 { return unlimited }
