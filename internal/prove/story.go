package prove

import (
	"errors"
	"time"

	"github.com/tappet-rail/tappet/internal/prove/world"
	"github.com/tappet-rail/tappet/internal/prove/zone"
	"github.com/tappet-rail/tappet/messages"
)

// Step is one event of a story.
type Step struct {
	Time    time.Duration `json:"-"`
	Seconds float64       `json:"seconds"`          // from the beginning
	Event   string        `json:"event,omitempty"`  // empty if only time has passed
	Tappet  []string      `json:"tappet,omitempty"` // what it says to that
}

// A scene is an event, with the inputs that it gave and the outputs that the search saw.
type scene struct {
	Step
	lines   []*world.Line
	outputs []*messages.Output
}

// stage plays events again, and finds a time for each.
func (d *driver) stage(events []event) ([]scene, error) {
	scenes := make([]scene, len(events))
	var runs []zone.Run
	var running []int // the run of each timer
	at := moment{world: d.railway.Rest()}
	for i, e := range events {
		s := &scenes[i]
		d.heard = func(line *world.Line, outputs []*messages.Output) {
			if s.outputs = append(s.outputs, outputs...); line != nil {
				s.lines = append(s.lines, line)
			}
		}
		if e.timer < 0 {
			s.Event = d.railway.Describe(&at.world, e.move)
		} else if timer := d.worldTimer(&at, e.timer); timer >= 0 {
			s.Event = d.railway.Describe(&at.world, world.RunOut(timer))
		}
		d.play(&at, e)
		for timer, run := range running {
			runs[run].End, runs[run].RunsOut = i, timer == e.timer
		}
		var next []int
		for _, source := range d.sources {
			if source.Was >= 0 {
				next = append(next, running[source.Was])
			} else {
				next, runs = append(next, len(runs)), append(runs, zone.Run{Start: i, End: i, Length: source.After})
			}
		}
		at, running = d.now, next
	}
	times, ok := zone.Schedule(len(events), runs)
	if !ok {
		return nil, errors.New("the search found a story that fits no clock")
	}
	for i, moment := range times {
		scenes[i].Time, scenes[i].Seconds = moment, moment.Seconds()
	}
	return scenes, d.err
}
