package runner

import (
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// overviewRest is how many times longer the channel runs than it stood still for the last overview, however many ask.
const overviewRest = 10

// answerOverview tells a client that comes late what is in force. It changes nothing, so it bypasses the journal.
func (s *session) answerOverview(request *nats.Msg) {
	defer s.recoverPanic()
	if !wire.IsInbox(request.Reply) {
		return
	}
	var overview *messages.Overview
	var took time.Duration
	s.locked(func() {
		began := time.Now()
		overview = s.overview()
		took = time.Since(began)
	})
	encoding := wire.EncodingOf(request.Data)
	for !fits(overview, encoding, s.room()) {
		if !shorten(overview) {
			break
		}
	}
	s.publish(encoding, request.Reply, overview)
	pause(s.ctx, min(overviewRest*took, 100*time.Millisecond))
}

// overview needs the lock.
func (s *session) overview() *messages.Overview {
	view := s.channel.View()
	o := &messages.Overview{
		Station: s.station.Name, Sequence: s.at.sequence, TimeUnixNano: s.at.time,
		Trouble: s.unreadiness(), Faulted: s.faulted, Alarms: view.Alarms,
	}
	if s.staleness() == "" {
		o.Consents = s.outbox.told.consentList()
	}
	for _, held := range view.Routes {
		o.Routes = append(o.Routes, &messages.HeldRoute{Name: held.Route.Name, State: held.State})
	}
	for _, element := range view.Elements {
		for _, mark := range [...]struct {
			is   bool
			list *[]string
		}{{element.Blocked, &o.Blocks}, {element.Locked, &o.Locks}, {element.Barred != "", &o.Bars}, {element.Presumed, &o.LostVehicles}} {
			if mark.is {
				*mark.list = append(*mark.list, element.Node.Name)
			}
		}
	}
	for _, list := range [][]string{o.Blocks, o.Locks, o.Bars, o.LostVehicles} {
		slices.Sort(list)
	}
	return o
}

func fits(overview *messages.Overview, encoding wire.Encoding, room int) bool {
	data, err := encoding.Marshal(overview)
	return err != nil || len(data) <= room
}

// shorten halves the longest list, and reports false if all are empty.
func shorten(o *messages.Overview) bool {
	longest := max(len(o.Alarms), len(o.Blocks), len(o.Locks), len(o.Bars), len(o.LostVehicles), len(o.Routes), len(o.Consents))
	omit := func(list *[]string) bool { return halve(list, longest, &o.Omitted) }
	return longest > 0 && (halve(&o.Consents, longest, &o.Omitted) || halve(&o.Alarms, longest, &o.Omitted) || halve(&o.Routes, longest, &o.Omitted) ||
		omit(&o.LostVehicles) || omit(&o.Bars) || omit(&o.Locks) || omit(&o.Blocks))
}

func halve[T any](list *[]T, ifLength int, omitted *uint32) bool {
	if len(*list) != ifLength {
		return false
	}
	*list = firstHalf(*list)
	*omitted += uint32(ifLength - len(*list))
	return true
}
