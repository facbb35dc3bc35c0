// Package systemtest runs the built program and the files of deploy/ as an
// operator would: real processes, real signals, a real cluster and a real Prometheus.
package systemtest
