package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/internal/journal"
)

// findEra makes sure that the journal was written under this station, these
// conditions and these rules. Its inputs could mean something else under others.
func (s *session) findEra(ctx context.Context) error {
	tail, err := s.store.Tail(ctx)
	if err != nil {
		return err
	}
	ours, err := json.Marshal(s.provenance)
	if err != nil {
		return err
	}
	s.era = tail.Claim.GetEra()
	if s.era == nil {
		s.era = &storepb.Era{Provenance: ours}
	}
	var stored journal.Header
	if err := json.Unmarshal(s.era.GetProvenance(), &stored); err != nil {
		return permanent{fmt.Errorf("the stored provenance cannot be read: %w", err)}
	}
	if differences := strings.Join(stored.Differences(s.provenance), "; "); differences != "" {
		if !s.process.AcceptChange {
			return permanent{fmt.Errorf("its journal was written under other data: %s. Go back to those, or keep the history "+
				"with 'tappet log export' and start with --accept-change, which forgets all routes, locks and states", differences)}
		}
		if tail, err = s.beginEra(ctx, ours); err != nil {
			return err
		}
		s.log.Warn("starting afresh: every element is undefined, and no route or lock is kept", "changed", differences)
	}
	s.process.AcceptChange = false // or two processes could undo each other's change in turn
	s.outbox.recorded = markOf(tail.Batch)
	s.newEra = tail.Batch != nil && tail.Batch.GetSequence() <= s.era.GetAfter()
	return nil
}

func (s *session) beginEra(ctx context.Context, provenance []byte) (store.Tail, error) {
	if err := s.awaitLease(ctx); err != nil {
		return store.Tail{}, err
	}
	defer s.releaseLease()
	tail, err := s.store.Tail(ctx)
	if err != nil {
		return tail, err
	}
	extent, err := s.store.Extent(ctx)
	if err != nil {
		return tail, err
	}
	s.era = &storepb.Era{Provenance: provenance, After: extent.Last}
	return s.store.Claim(ctx, tail, s.process.Instance, s.era)
}

// awaitLease outwaits a process that has died, but not one that lives.
func (s *session) awaitLease(ctx context.Context) error {
	for range 3 * store.LeaseTime / bidInterval {
		if tenure, err := s.lease.Hold(ctx); err != nil || tenure != store.Denied {
			return err
		}
		pause(ctx, bidInterval)
	}
	return permanent{errors.New("another process still serves it under the old data; stop that one and its standbys first")}
}
