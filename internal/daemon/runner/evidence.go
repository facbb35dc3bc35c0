package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/rules"
)

const (
	journalLostEnd = "the journal has lost its end"
	recordLost     = "the record of outputs is lost or has lost its end"
	inputsLost     = "inputs that had been processed are missing from the journal"
	snapshotsLost  = "no snapshot can be read"
)

// A witness has seen the journal reach a place.
type witness struct {
	era uint32
	place
}

// evidence is what is known of a station apart from its journal, which cannot vouch for itself.
type evidence struct {
	tail      store.Tail
	spare     *storepb.Snapshot
	sighting  *storepb.Sighting
	witnesses []witness
}

// memory is what the last session knew. It outlives a broker that comes back empty.
type memory struct {
	era     *storepb.Era
	at      place
	channel *rules.Channel
}

// noticedLoss is one that a session met on its way. The next one deals with it, unless another process has by then.
type noticedLoss struct {
	era   uint32
	cause string
}

// lose needs the lock.
func (s *session) lose(cause string) error {
	s.noticed = noticedLoss{s.era.GetNumber(), cause}
	err := errors.New(cause)
	s.end(err)
	return err
}

// gatherEvidence also sets the session's era, to the latest that anything knows of.
func (s *session) gatherEvidence(ctx context.Context) (found *evidence, err error) {
	// An answer may never come: the read of a spare that is replaced meanwhile waits for parts that are gone.
	asking, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	found = &evidence{}
	if found.tail, err = s.store.Tail(asking); err != nil {
		return nil, err
	}
	if found.spare, err = s.store.Spare(asking); err != nil {
		if asking.Err() != nil || !s.process.JetStream.Conn().IsConnected() {
			return nil, err
		}
		s.metrics.Snapshot("damaged")
		s.log.Warn("passing over the spare snapshot", "cause", err)
	}
	eras := []*storepb.Era{found.tail.Claim.GetEra(), found.spare.GetEra()}
	if found.tail.Claim == nil {
		newest, err := s.newestSnapshot(ctx, func(*storepb.Snapshot) bool { return true })
		if err != nil {
			return nil, err
		}
		eras = append(eras, newest.GetEra())
	} else if found.sighting, err = s.process.Roll.Sighting(asking, found.tail.Claim, string(s.name)); err != nil {
		return nil, err
	}
	if s.memory != nil {
		eras = append(eras, s.memory.era)
		found.add(s.memory.era.GetNumber(), s.memory.at)
	}
	for _, era := range eras {
		if era != nil && (s.era == nil || era.GetNumber() > s.era.GetNumber()) {
			s.era = era
		}
	}
	if s.era != nil {
		found.add(s.era.GetNumber(), s.markOf(found.tail).place)
	} else {
		s.era = s.ownEra()
	}
	if store.SameEra(found.spare.GetEra(), s.era) {
		found.add(s.era.GetNumber(), placeOf(found.spare))
	}
	if seen := found.sighting; seen.GetSequence() > 0 {
		found.add(seen.GetEra(), place{seen.GetSequence(), seen.GetTimeUnixNano()})
	}
	if read := s.logbook.Last(); read.Sequence > 0 {
		found.add(read.Era, place{read.Sequence, read.UnixNano})
	}
	return found, nil
}

func (e *evidence) add(era uint32, at place) { e.witnesses = append(e.witnesses, witness{era, at}) }

func (e *evidence) highestEra() (highest uint32) {
	for _, w := range e.witnesses {
		highest = max(highest, w.era)
	}
	return highest
}

// latest is the time of the last entry that anyone is known to have seen.
func (e *evidence) latest() (unixNano int64) {
	for _, w := range e.witnesses {
		unixNano = max(unixNano, w.time)
	}
	return unixNano
}

func placeOf(snapshot *storepb.Snapshot) place {
	return place{snapshot.GetSequence(), snapshot.GetTimeUnixNano()}
}

// findLoss says what the streams have lost, or "".
func (s *session) findLoss(ctx context.Context, found *evidence) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	number := s.era.GetNumber()
	for _, w := range slices.Compact(found.witnesses) {
		if w.era != number || number == 0 && w.time == 0 {
			continue
		}
		if whole, err := s.store.Reaches(ctx, w.sequence, w.time); err != nil || !whole {
			return journalLostEnd, err
		}
	}
	extent, err := s.store.Extent(ctx)
	if err != nil {
		return "", err
	}
	// Inputs can come before the first claim, but not before the first process.
	servedBefore := slices.ContainsFunc(found.witnesses, func(w witness) bool { return w.sequence > 0 || w.era > 0 }) ||
		!extent.Began.IsZero() && extent.Began.Before(s.started.Add(-ClockTolerance))
	switch {
	case found.tail.Orphaned(), found.tail.Claim == nil && servedBefore,
		found.highestEra() > number, found.tail.Batch.GetNumber() < s.era.GetAfterBatch():
		return recordLost, nil
	case s.logbook.Cut(), s.logbook == nil && extent.Damaged && found.sighting.GetKeeper() != s.process.Keeper():
		return "the broker could not read all that it had stored", nil
	case s.noticed.era == number:
		return s.noticed.cause, nil
	}
	return "", nil
}

// claimWith is this process's claim.
func (s *session) claimWith(sighting *storepb.Sighting) *storepb.Claim {
	return &storepb.Claim{Instance: s.process.Instance, Era: s.era, Sighting: sighting, Presence: s.presence, ClaimedUnixNano: time.Now().UnixNano()}
}

// reviewAbsence owes a fault if the plant may have said something that no journal took while nobody
// served the station. It returns what the claim is to say: the doubt stands until the fault is journalled.
func (s *session) reviewAbsence(last *storepb.Sighting, claim *storepb.Claim) *storepb.Sighting {
	now, keeper := time.Now(), s.process.Keeper()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.sighting.GetServedUnixNano() > last.GetServedUnixNano() {
		last = s.sighting
	}
	absence := min(now.Sub(time.Unix(0, last.GetServedUnixNano())), now.Sub(s.heardAt))
	switch {
	case claim == nil || len(s.debts) > 0:
	case claim.GetInstance() == s.process.Instance && s.sighting != nil: // it has only lost its lease, and kept its own watch
	case absence > s.process.OutageTime:
		s.owe(Fault{Cause: fmt.Sprintf("no daemon served the station for more than %v", s.process.OutageTime), Passing: true})
	case last.GetKeeper() != 0 && last.GetKeeper() != keeper && !last.GetStopped():
		s.owe(Fault{Cause: "the broker was restarted unwatched, and may have lost its last inputs", Passing: true})
	}
	if s.post(); len(s.debts) > 0 && claim != nil {
		doubted := proto.CloneOf(last)
		doubted.ServedUnixNano = 0
		return doubted
	}
	return &storepb.Sighting{ServedUnixNano: now.UnixNano(), Keeper: keeper, Era: last.GetEra(), Sequence: last.GetSequence(), TimeUnixNano: last.GetTimeUnixNano()}
}

// sight notes that the station is served, and that no fault is waiting to be journalled. It needs the lock.
func (s *session) sight(at time.Time) {
	if s.active && len(s.debts) == 0 && s.at.sequence >= s.claimedAt {
		s.sighting = &storepb.Sighting{
			ServedUnixNano: at.UnixNano(), Era: s.era.GetNumber(), Sequence: s.at.sequence, TimeUnixNano: s.at.time, Keeper: s.process.Keeper(),
		}
	}
}

// Sighting is when this process last served the station, or nil. It must not be changed.
func (r *Runner) Sighting() (sighting *storepb.Sighting) {
	r.locked(func() {
		if s := r.session; s != nil && s.staleness() == "" {
			s.sight(time.Now())
		}
		sighting = r.sighting
	})
	return sighting
}
