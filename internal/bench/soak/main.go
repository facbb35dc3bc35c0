// Command soak reports the daemon's memory, with many stations and over many messages.
// The NATS server is a process of its own, so that each has its own figures.
//
//	go run ./internal/bench/soak --stations 1000 --messages 1000000
//	go run ./internal/bench/soak --stations 1 --messages 10000000
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
)

const (
	reports  = 10
	megabyte = 1e6
)

func main() {
	stations := flag.Int("stations", 1, "how many copies of the example station to serve")
	count := flag.Int("messages", 10_000_000, "how many inputs to send in all")
	retain := flag.Uint64("retain-inputs", 1_000_000, "as for tappet run")
	serverDir := flag.String("serve", "", "be the server, with its data in this `directory`")
	flag.Parse()
	var err error
	if *serverDir != "" {
		err = serve(*serverDir)
	} else {
		err = soak(os.Stdout, *stations, *count, *retain)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "soak:", err)
		os.Exit(1)
	}
}

func soak(w io.Writer, stations, count int, retain uint64) (err error) {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "tappet-soak")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	server, err := startServer(dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.stop()) }()

	empty, began := inUse(), time.Now()
	d, err := daemon.Start(ctx, daemon.Config{
		Stations: copiesOfExample(stations), Broker: broker.Config{URL: server.url},
		Settings: runner.Settings{Retention: store.Retention{Inputs: retain}},
		Log:      slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})),
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	if err := d.WaitReady(ctx); err != nil {
		return err
	}
	fmt.Fprintf(w, "%d stations ready after %.1f s\n", stations, time.Since(began).Seconds())
	load, err := newLoad(server.url, d.Stations())
	if err != nil {
		return err
	}
	defer load.close()

	fmt.Fprintln(w, "    inputs    per s  daemon MB  per station  server MB  disk MB")
	for range reports {
		began = time.Now()
		if err := load.send(ctx, count/reports); err != nil {
			return err
		}
		rate, used := float64(count/reports)/time.Since(began).Seconds(), inUse()
		fmt.Fprintf(w, "%10d %8.0f %10.1f %12.2f %10.1f %8.0f\n",
			load.sent, rate, used/megabyte, (used-empty)/megabyte/float64(stations), server.inUse()/megabyte, sizeOf(dir)/megabyte)
	}
	return load.verify(w)
}

func copiesOfExample(count int) []*facts.Station {
	stations := make([]*facts.Station, count)
	for i := range stations {
		stations[i] = examples.Station()
		stations[i].Name = fmt.Sprint("S", i)
	}
	return stations
}

// inUse is the live heap and the stacks, in bytes.
func inUse() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc + stats.StackInuse)
}

// sizeOf passes over files that retention removes meanwhile.
func sizeOf(dir string) (size float64) {
	_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		if info, err := os.Stat(path); err == nil {
			size += float64(info.Size())
		}
		return nil
	})
	return size
}
