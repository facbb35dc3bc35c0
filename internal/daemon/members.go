package daemon

import (
	"context"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

const (
	membersSubject = "_TAPPET.members"
	// balanceInterval leaves one round of handovers the time to show in the counts before the next.
	balanceInterval = 5 * time.Second
)

// joinOthers answers for the directory, and shares the stations with other processes.
func (d *Daemon) joinOthers(ctx context.Context) error {
	if _, err := d.Conn().Subscribe(wire.DirectorySubject, func(msg *nats.Msg) { d.answerDirectory(ctx, msg) }); err != nil {
		return err
	}
	var balanced time.Time
	_, err := d.Conn().Subscribe(membersSubject, func(msg *nats.Msg) {
		other := &storepb.Member{}
		if wire.Read(msg, other) && other.GetInstance() != d.instance && time.Since(balanced) > balanceInterval && d.shareWith(other) {
			balanced = time.Now()
		}
	})
	if err != nil {
		return err
	}
	d.duties.Go(func() { every(ctx, wire.PulseInterval, d.announce) })
	return nil
}

// answerDirectory lists the stations of other processes too, so that any one answer will do.
func (d *Daemon) answerDirectory(ctx context.Context, request *nats.Msg) {
	if !wire.IsInbox(request.Reply) {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, probeTime)
	defer cancel()
	stations, err := store.Leased(ctx, d.js)
	if err != nil {
		return // half a list could make one station look like the only one; the client asks again
	}
	for _, r := range d.runners {
		stations = append(stations, string(r.Name()))
	}
	slices.Sort(stations)
	_ = wire.Publish(d.Conn(), request.Reply, &messages.Directory{Stations: slices.Compact(stations)})
}

func (d *Daemon) announce() {
	self := &storepb.Member{Instance: d.instance}
	for _, r := range d.runners {
		if status := r.Status(); status.Active {
			self.Active++
		} else if status.Ready {
			self.Standby = append(self.Standby, string(r.Name()))
		}
	}
	if len(self.Standby) > 0 {
		_ = wire.Publish(d.Conn(), membersSubject, self) // another follows in a second
	}
}

// shareWith hands over half of what this process serves beyond the other's count.
// A difference of one is left alone, so a single station stays where it is.
func (d *Daemon) shareWith(other *storepb.Member) (shared bool) {
	surplus := -int(other.GetActive())
	for _, r := range d.runners {
		if r.Status().Active {
			surplus++
		}
	}
	for _, r := range d.runners {
		if surplus >= 2 && r.Status().Active && slices.Contains(other.GetStandby(), string(r.Name())) {
			r.HandOver()
			surplus, shared = surplus-2, true
		}
	}
	return shared
}
