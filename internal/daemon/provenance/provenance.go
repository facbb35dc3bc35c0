// Package provenance ties logs and snapshots to the station, conditions, rules
// and times that they were made with.
package provenance

import (
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/rules"
)

// Of describes a channel's set-up. Defaults are written out, since a later release may have others.
func Of(plant *facts.Station, config rules.Config) (journal.Header, error) {
	conditions := config.Conditions
	if conditions == nil {
		conditions = rules.DefaultConditions()
	}
	header := journal.Header{
		Station:        plant.Name,
		StationHash:    station.Hash(plant),
		ConditionsHash: conditions.Hash(),
		RulesVersion:   rules.Version,
		Follow:         config.Follow,
		PracticeHash:   config.Practice.Hash(),
		Times:          map[string]string{},
		Supervise:      slices.Compact(slices.Sorted(slices.Values(config.Supervise))),
	}
	defaults := rules.DefaultTimes()
	for name, value := range timesByName(&config.Times) {
		if *value == 0 {
			value = timesByName(&defaults)[name]
		}
		header.Times[name] = value.String()
	}
	return header, nil
}

// Differences is recorded.Differences(now), but knows the station by an earlier release's hash too.
func Differences(plant *facts.Station, recorded, now journal.Header) []string {
	if recorded.StationHash != now.StationHash && station.HasHash(plant, recorded.StationHash) {
		recorded.StationHash = now.StationHash
	}
	return recorded.Differences(now)
}

// Adopt gives config the times, supervised sources and following that a header recorded,
// except those whose flag (grace-time, supervise, …) was given.
func Adopt(config rules.Config, recorded journal.Header, given func(flag string) bool) (rules.Config, error) {
	for name, value := range timesByName(&config.Times) {
		text, known := recorded.Times[name]
		if !known || given(name+"-time") {
			continue
		}
		var err error
		if *value, err = time.ParseDuration(text); err != nil {
			return config, fmt.Errorf("the %s time in the log's header: %w", name, err)
		}
	}
	if !given("supervise") {
		config.Supervise = recorded.Supervise
	}
	if !given("follow") {
		config.Follow = config.Follow || recorded.Follow
	}
	return config, nil
}

// StartChannel returns a channel in the state that comes before a log's first input.
func StartChannel(plant *facts.Station, config rules.Config, recorded journal.Header) (*rules.Channel, error) {
	if len(recorded.Snapshot) == 0 {
		return rules.NewChannel(plant, config)
	}
	channel, err := rules.RestoreChannel(plant, config, recorded.Snapshot)
	if err != nil {
		return nil, fmt.Errorf("the snapshot that the log begins with: %w", err)
	}
	return channel, nil
}

func timesByName(t *rules.Times) map[string]*time.Duration {
	return map[string]*time.Duration{"confirm": &t.Confirm, "subsidiary": &t.Subsidiary, "point": &t.Point,
		"approach": &t.Approach, "overlap": &t.Overlap, "grace": &t.Grace, "source": &t.Source}
}
