package main

import (
	"errors"
	"fmt"
	"hash/fnv"
	"path/filepath"
	"sync"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func init() { register("replay", replaySuite) }

// replaySuite measures the whole railway rule set, fed from a binary log as "tappet replay" feeds it: by a
// journal.Player that looks ahead and has the channel prefetch. Its peer is CLIPS on the update workload,
// which is one rule and reads no file.
func replaySuite(dir string) ([]benchmark, error) {
	const elements, notifications = 10_000, 1_000_000
	peer, err := buildCLIPS(dir)
	if err != nil {
		return nil, err
	}
	replay := func(name, source string) benchmark {
		record := sync.OnceValues(func() (*recording, error) {
			return newRecording(filepath.Join(dir, name+".log"), elements, notifications, source)
		})
		return benchmark{
			name: name, unit: "event", unlike: true, toCLIPS: true, inMean: true,
			peer: func() (measurement, error) { return updateWorkload(elements, notifications).measureCLIPS(peer) },
			ours: func() (measurement, error) {
				r, err := record()
				if err != nil {
					return measurement{}, err
				}
				return r.replay()
			},
		}
	}
	return []benchmark{replay("replay", ""), replay("replay-supervised", "field")}, nil
}

// A recording is a log of notifications, with what comes before it and what must hold after it.
type recording struct {
	path    string
	station *facts.Station
	traffic *traffic
	length  int
	digest  uint64 // of the channel after plain calls of Step, with no log and no prefetching
}

func newRecording(path string, elements, length int, source string) (*recording, error) {
	station, err := stationgen.Station(elements)
	if err != nil {
		return nil, err
	}
	r := &recording{path, station, newTraffic(elements/stationgen.ElementsPerLoop, source), length, 0}
	reference, err := r.prepare()
	if err != nil {
		return nil, err
	}
	log, err := journal.Create(path, journal.Format{}, journal.Header{InputsOnly: true})
	if err != nil {
		return nil, err
	}
	for range length {
		in := r.traffic.next()
		if err := log.WriteInput(in); err != nil {
			log.Abort()
			return nil, err
		}
		reference.Step(in)
	}
	r.digest, err = digestOfChannel(reference)
	return r, errors.Join(err, log.Close())
}

// digestOfChannel covers every fact and its age, and how often each rule has fired.
func digestOfChannel(channel *rules.Channel) (uint64, error) {
	snapshot, err := channel.Snapshot()
	hash := fnv.New64a()
	hash.Write(fmt.Append(snapshot, channel.Stats().Firings))
	return hash.Sum64(), err
}

// prepare returns a channel in which the routes are set.
func (r *recording) prepare() (*rules.Channel, error) {
	channel, err := rules.NewChannel(r.station, rules.Config{})
	if err != nil {
		return nil, err
	}
	for _, line := range r.traffic.prelude() {
		in, err := journal.ParseInput(line)
		if err != nil {
			return nil, err
		}
		in.TimeUnixNano = trafficStart
		channel.Step(in)
	}
	return channel, nil
}

func (r *recording) replay() (measurement, error) {
	m := measurement{units: r.length, note: fmt.Sprintf("%d routes set, with prefetching", r.traffic.routes())}
	channel, err := r.prepare()
	if err != nil {
		return m, err
	}
	firingsBefore := totalFirings(channel)
	var summary journal.Summary
	m.cost, err = cpuTimeOf(func() error {
		log, err := journal.Open(r.path)
		if err != nil {
			return err
		}
		defer log.Close()
		summary, err = (&journal.Player{Step: channel.Step, Prefetch: channel.Prefetch, Stepped: refuseOutputs}).Play(log)
		return err
	})
	if err != nil {
		return m, err
	}
	if m.fired = totalFirings(channel) - firingsBefore; summary.Inputs != r.length {
		return m, fmt.Errorf("%w: replayed %d of %d inputs", errDifferentWork, summary.Inputs, r.length)
	}
	if m.digest, err = digestOfChannel(channel); err != nil {
		return m, err
	}
	if m.digest != r.digest {
		return m, fmt.Errorf("%w: digest %x, but plain steps give %x", errDifferentWork, m.digest, r.digest)
	}
	return m, r.traffic.check(channel.View())
}

// refuseOutputs holds the traffic to being harmless: a withdrawal would leave less to supervise.
func refuseOutputs(in *messages.Input, outputs []*messages.Output) error {
	if len(outputs) > 0 {
		return fmt.Errorf("%w: %q gave %q", errDifferentWork, journal.FormatInput(in), journal.FormatOutput(outputs[0]))
	}
	return nil
}

func totalFirings(channel *rules.Channel) (total int) {
	for _, count := range channel.Stats().Firings {
		total += int(count)
	}
	return total
}
