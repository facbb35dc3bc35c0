package daemon

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

const (
	membersSubject = "_TAPPET.members"
	// balanceInterval leaves one round of handovers the time to show in the counts before the next.
	balanceInterval = 5 * time.Second
	// startTime is how long the directory waits for stations that are starting.
	startTime = 10 * time.Second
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
	d.duties.Go(func() { everyPulse(ctx, d.announce) })
	return nil
}

// answerDirectory lists the stations of other processes too, so that any one answer will do.
func (d *Daemon) answerDirectory(ctx context.Context, request *nats.Msg) {
	if !wire.IsInbox(request.Reply) {
		return
	}
	// Whoever asks is about to send. A fault for what was missed should be in the journal before that.
	for ctx.Err() == nil && time.Since(d.started) < startTime && slices.ContainsFunc(d.runners, (*runner.Runner).Starting) {
		time.Sleep(5 * time.Millisecond)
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
	_ = wire.EncodingOf(request.Data).Publish(d.Conn(), request.Reply, &messages.Directory{Stations: slices.Compact(stations)})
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

func (d *Daemon) presenceKey(part int) string { return fmt.Sprint(d.instance, ".", part) }

// signRoll notes which stations this process has served since the last time. If that fails, they only look unserved for longer.
func (d *Daemon) signRoll(ctx context.Context) {
	if d.signed == nil {
		d.signed = map[*runner.Runner]*storepb.Sighting{}
	}
	ctx, cancel := context.WithTimeout(ctx, probeTime)
	defer cancel()
	part := -1
	for runners := range slices.Chunk(d.runners, store.StationsPerPresence) {
		part++
		presence, news := &storepb.Presence{Stations: map[string]*storepb.Sighting{}}, false
		for _, r := range runners {
			if sighting := r.Sighting(); sighting != nil {
				presence.Stations[string(r.Name())] = sighting
				news, d.signed[r] = news || d.signed[r] != sighting, sighting
			}
		}
		if !news {
			continue
		}
		replicas, err := d.server.Check(ctx)
		if err == nil {
			err = d.roll.Sign(ctx, d.presenceKey(part), presence, replicas)
		}
		if err != nil {
			d.log.Debug("noting the stations as served failed", "error", err)
		}
	}
}
