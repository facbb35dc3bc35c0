package main

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// traffic makes notifications for a generated station, each for a random loop, and each a change of state.
// In the odd loops a route is set and its signal cleared. In the even ones a vehicle stands on the first point.
//
//	share  with a route                       with a vehicle
//	1/2    route usage of one of its sections  occupancy of a track next to the point
//	1/4    interlock of one of its points      position of the other point
//	1/4    lamps of a signal                   lamps of a signal
type traffic struct {
	loops    int
	source   string // if set, it is supervised and numbers its messages
	random   *rand.Rand
	sequence uint64
	toggled  map[toggle]bool
}

// A toggle is one state of an element, which goes back and forth between two values.
type toggle struct {
	element string
	group   facts.Groups
}

const (
	signalsPerRoute = 2 // the entry signal, and a shunting signal on the way
	trafficStart    = int64(time.Hour)
	trafficInterval = int64(time.Millisecond)
)

func newTraffic(loops int, source string) *traffic {
	return &traffic{loops: loops, source: source, random: seeded(), toggled: map[toggle]bool{}}
}

func (t *traffic) routes() int { return (t.loops + 1) / 2 }

// prelude is the scenario that comes before the notifications.
func (t *traffic) prelude() []string {
	lines := []string{"all clear"}
	for loop := 1; loop <= t.loops; loop++ {
		script := []string{"status WA%d occupied"}
		if loop%2 == 1 {
			script = []string{"status WF%d right", "route A%d-N%[1]da", "status A%d proceed"}
		}
		for _, line := range script {
			lines = append(lines, fmt.Sprintf(line, loop))
		}
	}
	if t.source != "" {
		lines = append(lines, "heartbeat "+t.source+" 1")
	}
	return lines
}

func (t *traffic) choose() toggle {
	loop := 1 + t.random.IntN(t.loops)
	among := func(group facts.Groups, names ...string) toggle {
		return toggle{fmt.Sprintf(names[t.random.IntN(len(names))], loop), group}
	}
	switch quarter, routed := t.random.IntN(4), loop%2 == 1; {
	case quarter == 0:
		return among(facts.LampGroup, "A%d", "F%d", "S%d", "N%da", "N%db", "P%da", "P%db")
	case quarter == 1 && routed:
		return among(facts.InterlockGroup, "WA%d", "WF%d")
	case quarter == 1:
		return among(facts.PositionGroup, "WF%d")
	case routed:
		return among(facts.UsageGroup, "TA%d", "WA%d", "T%da")
	default:
		return among(facts.OccupancyGroup, "TA%d", "T%da") // the point lies left, so the vehicle can reach these two
	}
}

func (t *traffic) next() *messages.Input {
	change := t.choose()
	on := !t.toggled[change]
	t.toggled[change] = on
	status := &messages.Status{Element: change.element}
	switch change.group {
	case facts.LampGroup:
		status.Lamps = &messages.LampBits{Degraded: on}
	case facts.InterlockGroup:
		status.Interlock = &messages.InterlockBits{Reserved: on}
	case facts.PositionGroup:
		status.Position = &messages.PositionBits{Left: !on, Right: on}
	case facts.UsageGroup:
		status.RouteUsage = &messages.RouteUsageBits{TrainRoute: on}
	default:
		status.Occupancy = &messages.OccupancyBits{Free: !on, Occupied: on}
	}
	t.sequence++
	in := &messages.Input{Sequence: t.sequence, TimeUnixNano: trafficStart + int64(t.sequence)*trafficInterval, Body: &messages.Input_Status{Status: status}}
	if t.source != "" {
		in.Source, in.SourceSequence = t.source, t.sequence+1
	}
	return in
}

// check requires every route to have kept its consent, and every element to be as last reported.
func (t *traffic) check(view rules.View) error {
	if len(view.Routes) != t.routes() || len(view.Consents) != signalsPerRoute*t.routes() || len(view.Alarms) > 0 {
		return fmt.Errorf("%w: %d routes, %d consents and %d alarms, where %d routes were set",
			errDifferentWork, len(view.Routes), len(view.Consents), len(view.Alarms), t.routes())
	}
	found := map[toggle]bool{}
	for _, element := range view.Elements {
		state := element.State
		for group, on := range map[facts.Groups]bool{
			facts.LampGroup: state.Lamps > facts.LampsGood, facts.InterlockGroup: state.Interlock > facts.Released,
			facts.PositionGroup: state.Position == facts.Right, facts.UsageGroup: state.Usage > facts.Unused,
			facts.OccupancyGroup: state.Occupancy == facts.Occupied,
		} {
			if on {
				found[toggle{element.Node.Name, group}] = true
			}
		}
	}
	for change, on := range t.toggled {
		if found[change] != on {
			return fmt.Errorf("%w: the %v of %s is not as last reported", errDifferentWork, change.group, change.element)
		}
	}
	return nil
}
