package main

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func needCLIPS(t *testing.T) clips {
	t.Helper()
	peer, err := buildCLIPS(t.TempDir())
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return peer
}

const smallParty = 16

var smallWorkloads = []struct {
	workload
	fired int // zero where no formula gives it
}{
	{updateWorkload(50, 400), 400},
	{walkWorkload(200, 10), 87 * 10},
	{mannersWorkload(smallParty), smallParty*(smallParty-1)/2 + 4*smallParty - 1},
	{closureWorkload(40, 100), 0},
	{sharedByKey.workload(50, 20, 100), 0},
	{sharedScan.workload(50, 20, 100), 0},
	{sharedByTest.workload(50, 20, 100), 0},
	{sharedByClosure.workload(50, 20, 100), 0},
	{rangeBatch.workload(300, 200), 0},
	{rangeSingly.workload(300, 200), 0},
	{rangeReversed.workload(300, 200), 0},
	{rangeOrdered.workload(300, 200), 0},
	{supportWorkload(50), 1 + 49 + 48 + 48},
}

func TestWorkloadsFireAsOftenAsStated(t *testing.T) {
	for _, w := range smallWorkloads {
		if m, err := w.measure(); err != nil || w.fired != 0 && m.fired != w.fired {
			t.Errorf("%s: %d firings, want %d; error %v", w.name, m.fired, w.fired, err)
		}
	}
}

func TestCLIPSDoesTheSameWork(t *testing.T) {
	peer := needCLIPS(t)
	for _, w := range smallWorkloads {
		if _, err := peer.against(w.name, "", func() workload { return w.workload }).compare(1, io.Discard); err != nil {
			t.Errorf("%s: %v", w.name, err)
		}
	}
}

func TestDifferentWorkIsRefused(t *testing.T) {
	side := func(fired int, digest uint64) func() (measurement, error) {
		return func() (measurement, error) { return measurement{cost: 1, units: 1, fired: fired, digest: digest}, nil }
	}
	for _, peer := range []func() (measurement, error){side(2, 7), side(1, 8)} {
		if _, err := (benchmark{ours: side(1, 7), peer: peer}).compare(1, io.Discard); !errors.Is(err, errDifferentWork) {
			t.Errorf("got %v", err)
		}
	}
}

func TestTheSummaryLeavesOutWhatIsAsideButNotFromTheWorstCase(t *testing.T) {
	got := summary([]result{
		{Name: "a", Ratio: 2, toCLIPS: true, inMean: true}, {Name: "b", Ratio: 8, toCLIPS: true, inMean: true},
		{Name: "lazy", Ratio: 100, toCLIPS: true}, {Name: "odd", Ratio: 1.5, toCLIPS: true}, {Name: "daemon", Ratio: 0.9},
	})
	if want := "\ngeometric mean 4.0× (a, b)\nworst case 1.5× (odd)\n"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestInvalidSeatingsAreRefused(t *testing.T) {
	people := []person{{0, 0b01}, {1, 0b11}, {0, 0b10}, {1, 0b10}}
	row := func(names ...int32) (places []record) {
		for i, name := range names {
			places = append(places, record{slots: [4]int32{int32(i + 1), name}})
		}
		return places
	}
	if err := checkSeating(people, row(0, 1, 2, 3)); err != nil {
		t.Error(err)
	}
	for _, bad := range [][]record{row(0, 1, 2), row(0, 1, 2, 1), row(0, 1, 3, 2), row(1, 2, 3, 0)} {
		if checkSeating(people, bad) == nil {
			t.Errorf("accepted %v", bad)
		}
	}
}

func TestReplayedTrafficChangesStatesAndKeepsTheRoutes(t *testing.T) {
	const notifications = 2000
	for _, source := range []string{"", "field"} {
		r, err := newRecording(filepath.Join(t.TempDir(), "log"), 90, notifications, source)
		if err != nil {
			t.Fatal(err)
		}
		if m, err := r.replay(); err != nil || m.fired < notifications {
			t.Errorf("source %q: %d firings, error %v", source, m.fired, err)
		}
		r.digest++
		if _, err := r.replay(); !errors.Is(err, errDifferentWork) {
			t.Errorf("source %q: with another digest, got %v", source, err)
		}
	}
}

func TestUpdateAllocatesOnlyTheCallersFact(t *testing.T) {
	w := updateWorkload(100, 1000)
	session, err := w.prepare(nil)
	if err != nil {
		t.Fatal(err)
	}
	allocations := testing.AllocsPerRun(1, func() {
		for _, event := range w.events {
			err = cmp.Or(err, session.Insert(w.fact(event)))
			_, fault := session.Fire()
			err = cmp.Or(err, fault)
		}
	})
	if err != nil || int(allocations) > len(w.events) {
		t.Errorf("%v allocations for %d events, error %v", allocations, len(w.events), err)
	}
}
