package rules

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/advice"
	"github.com/tappet-rail/tappet/rules/internal/snapshots"
)

// snapshotFormat is the version of savedChannel. Facts are saved by the names in
// lastingFacts and by their fields' names, and supports by their rules' names:
// renaming any of these needs a new format, and a migration in RestoreChannel.
const snapshotFormat = 1

type savedChannel struct {
	Format  int                    `json:"format"`
	Now     int64                  `json:"now"`
	Started bool                   `json:"started"`
	Halted  bool                   `json:"halted"`
	Tickets facts.Ticket           `json:"tickets"`
	Ledger  [][]byte               `json:"ledger"` // each a messages.Output
	Facts   []snapshots.StoredFact `json:"facts"`  // oldest first
}

// Snapshot saves the channel's state. [RestoreChannel] makes from it a channel that
// answers every later input with the same bytes. It has no checksum, and does not
// record the station or the Config: whoever stores it should.
func (c *Channel) Snapshot() ([]byte, error) {
	memory, err := c.session.Snapshot()
	if err != nil {
		return nil, err
	}
	saved := savedChannel{Format: snapshotFormat, Now: c.now, Started: c.started, Halted: c.halted, Tickets: c.desk.Tickets}
	for _, output := range c.ledger.outputs() {
		data, err := proto.MarshalOptions{Deterministic: true}.Marshal(output)
		if err != nil {
			return nil, err
		}
		saved.Ledger = append(saved.Ledger, data)
	}
	for _, placed := range c.adviser.Trains() {
		memory = append(memory, engine.SavedFact{Fact: placed})
	}
	if saved.Facts, err = snapshots.SaveFacts(memory); err != nil {
		return nil, err
	}
	return json.Marshal(saved)
}

// RestoreChannel opens a snapshot of this or any earlier release, taken with the same station and Config.
func RestoreChannel(station *facts.Station, config Config, snapshot []byte) (*Channel, error) {
	c, err := NewChannel(station, config)
	if err != nil {
		return nil, err
	}
	if err := c.restore(snapshot); err != nil {
		return nil, fmt.Errorf("snapshot: %w", err)
	}
	return c, nil
}

func (c *Channel) restore(snapshot []byte) error {
	var saved savedChannel
	if err := json.Unmarshal(snapshot, &saved); err != nil {
		return err
	}
	if saved.Format != snapshotFormat {
		return fmt.Errorf("format %d is not known; this release reads format %d", saved.Format, snapshotFormat)
	}
	c.now, c.started, c.halted, c.desk.Tickets = saved.Now, saved.Started, saved.Halted, saved.Tickets
	for _, data := range saved.Ledger {
		output := &messages.Output{}
		if err := proto.Unmarshal(data, output); err != nil {
			return err
		}
		c.ledger.enter(output)
	}
	memory, err := snapshots.LoadFacts(c.desk.Plant, saved.Facts)
	if err != nil {
		return err
	}
	memory, trains := snapshots.TakeOut[*advice.Train](memory)
	c.session = c.bases.deciding.NewSession(c.options)
	return errors.Join(c.adviser.Restart(trains), c.session.SetClock(time.Unix(0, c.now).UTC()), c.session.Restore(memory))
}
