//go:build !unix

package main

import "time"

var processStart = time.Now()

// cpuTime falls back on the wall clock, which on one processor is no less than the CPU time.
func cpuTime() time.Duration { return time.Since(processStart) }
