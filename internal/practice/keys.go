// Package practice reads practices, which say how a railway is worked, and applies them to a station.
package practice

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// These limits keep a practice from switching a safety principle off.
const (
	longestBob         = 10 * time.Second
	longestReplacement = 2 * time.Minute
)

// Signal is what a practice says of a signal.
type Signal struct {
	Automatic, Permissive, AnnouncesOnly bool
	// It may stay clear behind the head of a train: for a time, or until the last vehicle has passed.
	StaysClearFor    time.Duration
	StaysClearToTail bool
	// Approach locking looks back this far, or over these sections.
	ApproachMetres   float64
	ApproachSections []*facts.Node
}

// Route is what a practice says of a route.
type Route struct {
	Standing, OntoVehicles, CallingOn, TurningBack, FollowingTrains bool
	RefusedWhenOccupied, OverlapFromOccupancy                       bool
}

// A key is about signals, routes or sections, and so has one of the three setters.
type key struct {
	name    string
	form    string // of its value; empty if it only lists names
	signal  func(s *Signal, values []string, sections map[string]*facts.Node) error
	route   func(r *Route, values []string) error
	section func(bob *time.Duration, values []string) error
}

func signalFlag(name string, field func(*Signal) *bool) key {
	return key{name: name, signal: func(s *Signal, _ []string, _ map[string]*facts.Node) error { *field(s) = true; return nil }}
}

func routeFlag(name string, field func(*Route) *bool) key {
	return key{name: name, route: func(r *Route, _ []string) error { *field(r) = true; return nil }}
}

func routeChoice(name, usual, other string, field func(*Route) *bool) key {
	return key{name: name, form: usual + " or " + other, route: func(r *Route, values []string) error {
		word := strings.ToLower(strings.Join(values, " "))
		if *field(r) = word == other; word != usual && word != other {
			return fmt.Errorf("%q is neither %s nor %s", word, usual, other)
		}
		return nil
	}}
}

var keys = []key{
	signalFlag("automatic", func(s *Signal) *bool { return &s.Automatic }),
	signalFlag("permissive", func(s *Signal) *bool { return &s.Permissive }),
	signalFlag("announce-only", func(s *Signal) *bool { return &s.AnnouncesOnly }),
	{name: "late-replacement", form: "a time such as 5s, or last-vehicle", signal: setReplacement},
	{name: "approach", form: "a distance such as 1500m, or a list of sections", signal: setApproach},
	routeFlag("standing", func(r *Route) *bool { return &r.Standing }),
	routeFlag("onto-vehicles", func(r *Route) *bool { return &r.OntoVehicles }),
	routeFlag("calling-on", func(r *Route) *bool { return &r.CallingOn }),
	routeFlag("turning-back", func(r *Route) *bool { return &r.TurningBack }),
	routeFlag("following-trains", func(r *Route) *bool { return &r.FollowingTrains }),
	routeChoice("occupied-track", "wait", "refuse", func(r *Route) *bool { return &r.RefusedWhenOccupied }),
	routeChoice("overlap-timer", "arrival", "occupancy", func(r *Route) *bool { return &r.OverlapFromOccupancy }),
	{name: "bob", form: "a time such as 2s", section: func(bob *time.Duration, values []string) (err error) {
		*bob, err = timeUpTo(longestBob, values)
		return err
	}},
}

func keyNames() (names []string) {
	for _, k := range keys {
		names = append(names, k.name)
	}
	return names
}

func keyNamed(name string) (key, bool) {
	for _, k := range keys {
		if k.name == name {
			return k, true
		}
	}
	return key{}, false
}

func setReplacement(s *Signal, values []string, _ map[string]*facts.Node) (err error) {
	s.StaysClearFor, s.StaysClearToTail = 0, strings.EqualFold(strings.Join(values, " "), "last-vehicle")
	if !s.StaysClearToTail {
		s.StaysClearFor, err = timeUpTo(longestReplacement, values)
	}
	return err
}

func setApproach(s *Signal, values []string, sections map[string]*facts.Node) error {
	s.ApproachMetres, s.ApproachSections = 0, nil
	if len(values) == 1 && sections[values[0]] == nil {
		metres, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(values[0], "m")), 64)
		if s.ApproachMetres = metres; err == nil {
			if metres <= 0 || math.IsNaN(metres) || math.IsInf(metres, 0) {
				return errors.New("the distance must be more than 0")
			}
			return nil
		}
	}
	for _, name := range values {
		if sections[name] == nil {
			return fmt.Errorf("%q is neither a distance nor a section%s", name, textfile.Suggest(name, namesIn(sections)))
		}
		s.ApproachSections = append(s.ApproachSections, sections[name])
	}
	return nil
}

func timeUpTo(limit time.Duration, values []string) (time.Duration, error) {
	d, err := textfile.ParseDuration(strings.Join(values, " "))
	if err == nil && (d < 0 || d > limit) {
		err = fmt.Errorf("%v is not between 0 and %v", d, limit)
	}
	return d, err
}
