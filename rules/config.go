package rules

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tappet-rail/tappet/rules/internal/reports"
)

// Config sets up a Channel. Its zero value gives the defaults.
type Config struct {
	// Conditions decide admission and the moving of points; nil for the default ones.
	Conditions *Conditions
	Times      Times
	// Supervise names the sources that are supervised from the first input,
	// without waiting for their heartbeat.
	Supervise []string
	// Follow lets a signal that clears with no command stand for the primary's request.
	Follow bool
	// Practice overlays the station's own; nil for none.
	Practice *Practice
	// Checking turns on the engine's checks of the rules' own conduct. It is slow, and meant for tests.
	Checking bool
}

// Times are the channel's timeouts. A zero field means its default.
type Times struct {
	Confirm    time.Duration // for the operator to confirm a pending command
	Subsidiary time.Duration // for which a confirmed subsidiary signal may be shown
	Point      time.Duration // from a point's consent to its arrival
	Approach   time.Duration // for which a cancelled route is held against an approaching train
	Overlap    time.Duration // from a train's arrival to the release of the overlap
	Grace      time.Duration // for which a disagreement may last before it is an alarm
	Source     time.Duration // for which a supervised source may be silent
}

// DefaultTimes returns the times that apply where none is given.
func DefaultTimes() Times { return Times{}.orDefault() }

func (t Times) orDefault() Times {
	return Times{
		Confirm:    cmp.Or(t.Confirm, 30*time.Second),
		Subsidiary: cmp.Or(t.Subsidiary, 90*time.Second),
		Point:      cmp.Or(t.Point, 10*time.Second),
		Approach:   cmp.Or(t.Approach, 2*time.Minute),
		Overlap:    cmp.Or(t.Overlap, time.Minute),
		Grace:      cmp.Or(t.Grace, 2*time.Second),
		Source:     cmp.Or(t.Source, 5*time.Second),
	}
}

func (c Config) withDefaults() (Config, error) {
	t := c.Times
	if shortest := min(t.Confirm, t.Subsidiary, t.Point, t.Approach, t.Overlap, t.Grace, t.Source); shortest < 0 {
		return c, fmt.Errorf("a time of %v is negative", shortest)
	}
	if len(c.Supervise) > reports.MaxSources {
		return c, fmt.Errorf("%d sources to supervise, and the limit is %d", len(c.Supervise), reports.MaxSources)
	}
	if c.Conditions == nil {
		c.Conditions = DefaultConditions()
	}
	c.Times = t.orDefault()
	return c, nil
}
