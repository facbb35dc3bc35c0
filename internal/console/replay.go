package console

import (
	"net/http"
	"slices"
	"sort"
)

const (
	// mostMarks is about as many as a timeline has pixels.
	mostMarks = 1000
	// entriesBefore is how many earlier steps are listed with the one on show.
	entriesBefore = 30
)

// Replay returns the console of a recording.
func Replay(options Options, recording *Recording) http.Handler {
	s := newServer(options)
	s.add(recording.station, recording)
	route(s, "GET /api/timeline", func(*desk, *http.Request) (timeline, error) { return recording.timeline(), nil })
	route(s, "GET /api/frame", func(d *desk, r *http.Request) (frame, error) {
		return recording.frame(d.picture(), recording.jump(stepOf(r), r.URL.Query().Get("jump")))
	})
	return s
}

type timeline struct {
	Steps  uint64      `json:"steps"`
	Alarms []alarmMark `json:"alarms"`
}

// timeline thins the marks out where they crowd, but keeps the first and the last.
func (r *Recording) timeline() timeline {
	t := timeline{Steps: r.steps, Alarms: []alarmMark{}}
	for i, mark := range r.alarms {
		if i == 0 || i == len(r.alarms)-1 || mark.Step-t.Alarms[len(t.Alarms)-1].Step > r.steps/mostMarks {
			t.Alarms = append(t.Alarms, mark)
		}
	}
	return t
}

// jump stays at a step if there is no alarm in that direction.
func (r *Recording) jump(from uint64, direction string) uint64 {
	earlier := sort.Search(len(r.alarms), func(i int) bool { return r.alarms[i].Step >= from })
	later := sort.Search(len(r.alarms), func(i int) bool { return r.alarms[i].Step > from })
	switch {
	case direction == "next-alarm" && later < len(r.alarms):
		return r.alarms[later].Step
	case direction == "previous-alarm" && earlier > 0:
		return r.alarms[earlier-1].Step
	}
	return from
}

// frame ends its entries with the step itself, and the rules that fired in it.
func (r *Recording) frame(drawn *picture, number uint64) (frame, error) {
	p, err := r.playTo(max(number, 1)-1, number)
	if err != nil {
		return frame{}, err
	}
	earlier := slices.DeleteFunc(p.played, func(s step) bool { return !s.noteworthy() })
	entries := mapped(earlier[max(len(earlier)-entriesBefore, 0):], entryOf)
	if number > 0 {
		current, err := p.next()
		if err != nil {
			return frame{}, err
		}
		var firings []firing
		current.outputs, firings = trace(p.channel, current.input)
		entries = append(entries, entryOf(current))
		entries[len(entries)-1].Firings = firings
	}
	view := p.channel.View()
	f := frameOf(view, number, p.time)
	f.Parts, f.Entries = changedParts(nil, drawn.Paint(view)), entries
	return f, nil
}
