package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/rules"
)

// An era is a stretch of the journal that replays to the outputs which were recorded for it. An upgrade, a
// change of station and a loss each end one. The next begins with a snapshot of what could be carried over.

const (
	// erasKept is how many earlier eras an export can still find.
	erasKept = 8
	// leasePatience outwaits a process that has died, but not one that lives.
	leasePatience = 3 * store.LeaseTime
)

// releasedConditions are the hashes of the built-in conditions of earlier releases.
var releasedConditions = []string{"74f4b9813d6d889b"}

// succession is why an era must end. Its zero value means that it goes on.
type succession struct {
	// upgrade is a difference under which the whole state keeps its meaning, and change one under which only names do.
	upgrade, change string
	loss            string
}

// findEra makes sure that the journal is whole, and was written under this station, these
// conditions and these rules. Its inputs could mean something else under others.
func (s *session) findEra(ctx context.Context) (*evidence, error) {
	found, err := s.gatherEvidence(ctx)
	if err != nil {
		return nil, err
	}
	why, err := s.compareEra()
	if err != nil {
		return nil, err
	}
	if why.loss, err = s.findLoss(ctx, found); err != nil {
		return nil, err
	}
	if why != (succession{}) {
		if err := s.awaitLease(ctx, why); err != nil {
			return nil, err
		}
		if err := s.beginEra(ctx, why, found); err != nil {
			s.releaseLease()
			return nil, err
		}
	}
	s.process.AcceptChange = false // or two processes could undo each other's change in turn
	s.denied.end()
	s.locked(func() { s.noticed = noticedLoss{} })
	s.outbox.recorded = s.markOf(found.tail)
	s.newEra = s.era.GetNumber() > 0 && s.outbox.recorded.sequence <= s.era.GetAfter()
	return found, nil
}

// ownEra is the first era of a journal under this process's settings.
func (s *session) ownEra() *storepb.Era {
	provenance, _ := json.Marshal(s.provenance) // it holds only texts and numbers
	return &storepb.Era{Provenance: provenance, AdmitsJson: true, RefusesAllClear: s.process.NoAllClear}
}

func (s *session) storedProvenance() (stored journal.Header, err error) {
	if err := json.Unmarshal(s.era.GetProvenance(), &stored); err != nil {
		return stored, permanent{fmt.Errorf("the stored provenance cannot be read: %w", err)}
	}
	if !s.era.GetAdmitsJson() && station.HasHash(s.station, stored.StationHash) { // the first release hashed less of a station
		stored.StationHash = s.provenance.StationHash
	}
	return stored, nil
}

func (s *session) compareEra() (why succession, err error) {
	stored, err := s.storedProvenance()
	if err != nil {
		return why, err
	}
	if store.AdmissionOf(s.era) != store.AdmissionOf(s.ownEra()) {
		why.upgrade = "other messages count as inputs"
	}
	ours := s.provenance
	if stored.RulesVersion < ours.RulesVersion { // what came with the release is not the operator's change
		why.upgrade = fmt.Sprintf("rule version %d is now %d", stored.RulesVersion, ours.RulesVersion)
		stored.RulesVersion = ours.RulesVersion
		if slices.Contains(releasedConditions, stored.ConditionsHash) && ours.ConditionsHash == rules.DefaultConditions().Hash() {
			stored.ConditionsHash = ours.ConditionsHash
		}
		if s.process.Imported[s.station.Name] && stored.StationHash != ours.StationHash {
			why.change, stored.StationHash = "this release reads the station's file differently", ours.StationHash
		}
	}
	if differences := strings.Join(stored.Differences(ours), "; "); differences != "" {
		if why.change = differences; !s.process.AcceptChange {
			return why, permanent{fmt.Errorf("its journal was written under other data: %s. Go back to those, or start with "+
				"--accept-change, which keeps blocks, locks and routes, and makes every element undefined", differences)}
		}
	}
	return why, nil
}

// awaitLease fails until the station is free. The next session asks again, and may find that another process has done the work.
func (s *session) awaitLease(ctx context.Context, why succession) error {
	tenure, err := s.lease.Hold(ctx)
	if err != nil || tenure != store.Denied {
		return err
	}
	s.denied.begin()
	if s.noticed.cause == snapshotsLost { // whoever serves it has a state, and will save another
		s.locked(func() { s.noticed = noticedLoss{} })
	}
	switch {
	case s.denied.length() < leasePatience:
	case why.change != "" && s.process.AcceptChange:
		return permanent{errors.New("another process still serves it under the old data; stop that one and its standbys first")}
	case why.loss != "" && s.memory != nil:
		return s.warnSuccessor(ctx, why.loss)
	default:
		s.locked(func() { s.heardAt = time.Now() })
	}
	return errors.New("waiting for the process that serves it to stop, because " + why.String())
}

func (why succession) String() string {
	return strings.Join(slices.DeleteFunc([]string{why.loss, why.change, why.upgrade}, func(s string) bool { return s == "" }), "; ")
}

// beginEra saves the new era's first snapshot, and then claims the station for it. Should the process
// die between the two, the next one finds the era in the spare snapshot.
func (s *session) beginEra(ctx context.Context, why succession, found *evidence) (err error) {
	if found.tail, err = s.readTail(); err != nil { // the last writer has gone by now
		return err
	}
	start, err := s.inherit(ctx, &why, found)
	if err != nil {
		return err
	}
	if tenure, err := s.lease.Hold(ctx); err != nil || tenure == store.Denied {
		return errors.Join(errors.New("another process took the station meanwhile"), err)
	}
	if why.loss != "" { // so that no report from before the loss counts, wherever it stands in the journal
		if _, err := s.store.Append(ctx, faultInput(why.loss, false)); err != nil {
			return err
		}
	}
	start.Era = s.nextEra(start, found)
	if err := errors.Join(s.store.Save(ctx, start), s.store.SaveSpare(ctx, start)); err != nil {
		return err
	}
	s.era, found.spare, s.memory = start.GetEra(), start, nil
	s.logbook.Settle()
	s.metrics.Era(why.kind())
	sighting := &storepb.Sighting{ServedUnixNano: found.sighting.GetServedUnixNano(), Keeper: found.sighting.GetKeeper(), Stopped: found.sighting.GetStopped()}
	if why.loss != "" { // one fault is enough
		sighting = &storepb.Sighting{ServedUnixNano: time.Now().UnixNano(), Keeper: s.process.Keeper()}
	}
	found.tail, err = s.store.Claim(ctx, found.tail, s.claimWith(sighting))
	return err
}

func (why succession) kind() string {
	switch {
	case why.loss != "":
		return "loss"
	case why.change != "":
		return "change"
	}
	return "upgrade"
}

func (s *session) nextEra(start *storepb.Snapshot, found *evidence) *storepb.Era {
	last := proto.CloneOf(s.era)
	earlier := append(last.GetEarlier(), last)
	last.Earlier = nil
	era := s.ownEra()
	era.Number, era.Earlier = found.highestEra()+1, earlier[max(0, len(earlier)-erasKept):]
	era.After, era.AfterUnixNano, era.AfterBatch = start.GetSequence(), start.GetTimeUnixNano(), found.tail.Batch.GetNumber()
	return era
}

// markOf is how far the outputs of this era are recorded.
func (s *session) markOf(tail store.Tail) mark {
	if batch := tail.Batch; batch.GetNumber() > s.era.GetAfterBatch() && batch.GetSequence() >= s.era.GetAfter() {
		return markOf(batch)
	}
	return mark{place: place{s.era.GetAfter(), s.era.GetAfterUnixNano()}}
}
