package maps

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

const maxChangesAtOnce = 1_000_000

// changeReader makes notifications of sorted changes. All that have one time are one change of the railway.
type changeReader struct {
	sorter      *sorter
	assets      []*asset
	newestFirst bool // so, of two rows with one time, the lower is the earlier
	restated    *int
	taken       int

	instant  []change // those of one time that are not yet applied
	ahead    *change  // the first of the next time
	touched  []touch
	ready    []touch
	sequence uint64
}

// touch is a device that a change has reached.
type touch struct {
	*device
	change
}

func (r *changeReader) next() (journal.Record, error) {
	for len(r.ready) == 0 {
		if len(r.instant) == 0 {
			if err := r.readInstant(); err != nil {
				return journal.Record{}, err
			}
		}
		r.apply()
	}
	t := r.ready[0]
	r.ready, t.told = r.ready[1:], t.now
	r.sequence++
	in := &messages.Input{Sequence: r.sequence, TimeUnixNano: t.time, Body: &messages.Input_Status{Status: proto.CloneOf(t.now)}}
	return journal.Record{Input: in, Line: int(t.line)}, nil
}

func (r *changeReader) readInstant() error {
	if r.ahead != nil {
		r.instant, r.ahead = append(r.instant, *r.ahead), nil
	}
	for r.ahead == nil {
		c, err := r.sorter.next()
		if errors.Is(err, io.EOF) && len(r.instant) > 0 {
			break
		}
		switch {
		case err != nil:
			return err
		case len(r.instant) == maxChangesAtOnce:
			return fmt.Errorf("line %d: more than the limit of %d states with one time", c.line, maxChangesAtOnce)
		case len(r.instant) > 0 && c.time != r.instant[0].time:
			r.ahead = new(c)
		default:
			r.instant = append(r.instant, c)
		}
		r.taken++
	}
	if r.newestFirst {
		slices.Reverse(r.instant)
	}
	return nil
}

// apply takes the instant's changes up to where an asset changes a second time:
// a track circuit that drops and picks within one tick of the clock has still dropped.
func (r *changeReader) apply() {
	r.touched = r.touched[:0]
	applied := 0
	for _, c := range r.instant {
		a := r.assets[c.asset]
		d, before := a.device, *a.device
		restated := a.set(c.value)
		if !restated && d.touched&a.relay != 0 {
			*d = before
			break
		}
		if restated {
			*r.restated++
		} else {
			if d.touched == 0 {
				r.touched = append(r.touched, touch{d, c})
			}
			d.touched |= a.relay
		}
		applied++
	}
	if applied == len(r.instant) {
		r.instant = r.instant[:0]
	} else {
		r.instant = r.instant[applied:]
	}
	r.ready = slices.DeleteFunc(r.touched, func(t touch) bool {
		t.touched = 0
		return t.now == nil || t.now == t.told
	})
	slices.SortStableFunc(r.ready, func(a, b touch) int { return cmp.Compare(turn(a.now), turn(b.now)) })
}

// turn orders the notifications of one time as their causes follow on a railway. A train
// occupies a section, so its signal goes to stop, and it leaves the section behind. Then points move, and then signals clear.
func turn(status *messages.Status) int {
	switch aspect := status.GetAspect(); {
	case status.GetOccupancy().GetOccupied():
		return 0
	case aspect.GetStop() && !aspect.GetShunt() && !aspect.GetSubsidiary():
		return 1
	case status.GetOccupancy() != nil:
		return 2
	case aspect == nil:
		return 3
	}
	return 4
}
