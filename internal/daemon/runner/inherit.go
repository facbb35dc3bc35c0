package runner

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/internal/daemon/provenance"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// inherit works out the state in which the era ends, and from that the one in which the next begins. That
// is the same state after an upgrade. Otherwise it is the restrictions alone, with every element undefined.
// Inputs that nobody has processed yet are left for the next era. inherit adds to why what it finds on the way.
func (s *session) inherit(ctx context.Context, why *succession, found *evidence) (*storepb.Snapshot, error) {
	base, err := s.findBase(ctx, why, found)
	if err != nil {
		return nil, err
	}
	past, err := s.recollectionAt(base, why)
	if err != nil {
		return nil, err
	}
	if err := past.readRecord(ctx, s.store, s.era); err != nil {
		return nil, err
	}
	recorded := s.markOf(found.tail)
	through, until := max(base.GetSequence(), recorded.sequence), recorded.time
	if why.loss != "" { // later inputs take the sequences of lost ones, so only the time tells the survivors
		if until = found.latest(); found.tail.Claim == nil { // nothing says which were processed, and old ones must not pass for new
			until = max(until, s.started.UnixNano())
		}
		if through, err = s.store.LastBy(ctx, until); err != nil {
			return nil, err
		}
	}
	if base.GetSequence() < through {
		if err := s.store.Inputs(ctx, s.era, base.GetSequence(), through, past.relive); err != nil {
			return nil, err
		}
	}
	past.finish(until)
	if past.gaps && why.loss == "" {
		why.loss = inputsLost
	}

	channel := past.channel
	if why.change == "" && why.loss == "" {
		s.log.Info("keeping the whole state", "because", why.String())
	} else if channel, err = s.carryOver(past, why); err != nil {
		return nil, err
	}
	start := &storepb.Snapshot{Sequence: through, TimeUnixNano: past.now, BatchPosition: found.tail.BatchPosition}
	start.Channel, err = channel.Snapshot()
	return start, err
}

// findBase is the latest state of the era that can still be had. Its Channel is empty if that is none.
func (s *session) findBase(ctx context.Context, why *succession, found *evidence) (*storepb.Snapshot, error) {
	ofEra := func(snapshot *storepb.Snapshot) bool { return store.SameEra(snapshot.GetEra(), s.era) }
	newest, err := s.newestSnapshot(ctx, ofEra)
	if err != nil {
		return nil, err
	}
	base := &storepb.Snapshot{Sequence: s.era.GetAfter(), TimeUnixNano: s.era.GetAfterUnixNano()}
	for _, candidate := range []*storepb.Snapshot{newest, found.spare, s.memory.snapshot()} {
		if ofEra(candidate) && candidate.GetTimeUnixNano() >= base.GetTimeUnixNano() {
			base = candidate
		}
	}
	extent, err := s.store.Extent(ctx)
	if err != nil {
		return nil, err
	}
	whole, err := s.store.Reaches(ctx, base.GetSequence(), base.GetTimeUnixNano())
	switch {
	case len(base.GetChannel()) == 0 && (s.era.GetNumber() > 0 || extent.First > base.GetSequence()+1):
		why.loss = snapshotsLost
	case len(base.GetChannel()) > 0 && !whole && why.loss == "":
		why.loss = journalLostEnd
	}
	found.add(s.era.GetNumber(), placeOf(base))
	return base, err
}

func (m *memory) snapshot() *storepb.Snapshot {
	if m == nil {
		return nil
	}
	state, err := m.channel.Snapshot()
	if err != nil { // a panic left it in mid-step; the stored snapshots remain
		return nil
	}
	return &storepb.Snapshot{Era: m.era, Sequence: m.at.sequence, TimeUnixNano: m.at.time, Channel: state}
}

// recollectionAt opens the base whole if it can, and otherwise takes its restrictions.
func (s *session) recollectionAt(base *storepb.Snapshot, why *succession) (*recollection, error) {
	stored, err := s.storedProvenance()
	if err != nil {
		return nil, err
	}
	config, err := provenance.Adopt(s.rules, stored, func(string) bool { return false })
	if err != nil {
		return nil, permanent{err}
	}
	config.Follow = stored.Follow
	past := &recollection{now: base.GetTimeUnixNano(), after: base.GetSequence()}
	if len(base.GetChannel()) > 0 && stored.StationHash == s.provenance.StationHash {
		if past.channel, err = rules.RestoreChannel(s.station, config, base.GetChannel()); err == nil {
			return past, nil
		}
		if why.change == "" {
			why.change = "its state cannot be opened whole: " + err.Error()
		}
	}
	if past.channel, err = rules.NewChannel(s.station, config); err != nil {
		return nil, permanent{err}
	}
	if len(base.GetChannel()) > 0 {
		restrictions, err := rules.RestrictionsIn(base.GetChannel())
		if err != nil {
			s.log.Error("the last snapshot cannot be read", "error", err)
			why.loss = snapshotsLost
		}
		for _, restriction := range restrictions {
			past.carry(restriction)
		}
	}
	return past, nil
}

// carryOver puts what a recollection forbids and holds into a channel that knows nothing else.
func (s *session) carryOver(past *recollection, why *succession) (*rules.Channel, error) {
	channel, err := rules.NewChannel(s.station, s.rules)
	if err != nil {
		return nil, permanent{err}
	}
	restrictions, err := restrictionsOf(past.channel)
	if err != nil {
		return nil, err
	}
	var kept, left, faults []string
	for _, restriction := range past.left {
		left = append(left, restriction.String())
	}
	for _, restriction := range restrictions {
		if restriction.Kind == rules.RestrictionFault {
			faults = append(faults, restriction.Cause)
		} else if _, whole := channel.CarryOver(restriction, past.now); whole {
			kept = append(kept, restriction.String())
		} else {
			left = append(left, restriction.String())
		}
	}
	s.log.Warn("every element is undefined until it reports", "because", why.String(), "kept", strings.Join(kept, ", "))
	var causes []string
	if len(left) > 0 {
		s.log.Error("the station has no place for these; decide on each, then send 'acknowledge tappet'", "left", strings.Join(left, ", "))
		causes = append(causes, "not carried over: "+strings.Join(left, ", "))
	}
	if why.loss != "" {
		s.log.Error("fault", "cause", why.loss)
		causes = append(causes, why.loss+", so check that no block or lock is missing")
	}
	if causes = append(causes, faults...); len(causes) > 0 {
		channel.CarryOver(rules.Restriction{Kind: rules.RestrictionFault, Cause: strings.Join(causes, ". ")}, past.now)
	}
	return channel, nil
}

// warnSuccessor is for a process that remembers what the broker has lost, while one that
// never knew it serves the station. It can only speak through the journal, as an operator would.
func (s *session) warnSuccessor(ctx context.Context, loss string) error {
	inputs := []*messages.Input{faultInput(loss+", so check that no block, lock or route is missing", false)}
	restrictions, _ := restrictionsOf(s.memory.channel) // without them, the fault must do
	for _, restriction := range restrictions {
		if verb, ok := verbOfRestriction[restriction.Kind]; ok {
			inputs = append(inputs, commandInput(verb, restriction.Name))
		}
	}
	for _, in := range inputs {
		if _, err := s.store.Append(ctx, in); err != nil {
			return fmt.Errorf("writing back what was lost: %w", err)
		}
	}
	s.locked(func() { s.memory, s.noticed, s.sighting = nil, noticedLoss{}, nil })
	return errors.New(loss + "; wrote the blocks and locks back for the process that serves the station")
}
