package rules

import (
	"cmp"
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
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// snapshotFormat is the version of savedChannel. Facts are saved by the names in
// snapshots.LastingFacts and by their fields' names: renaming one needs a migration.
const snapshotFormat = 2

type savedChannel struct {
	Format  int                    `json:"format"`
	Rules   int                    `json:"rules"` // their Version; format 1 has none, and is version 1
	Now     int64                  `json:"now"`
	Started bool                   `json:"started"`
	Halted  bool                   `json:"halted"`
	Tickets facts.Ticket           `json:"tickets"`
	Ledger  [][]byte               `json:"ledger"`         // each a messages.Output
	Owed    [][]byte               `json:"owed,omitempty"` // likewise
	Facts   []snapshots.StoredFact `json:"facts"`          // oldest first
}

// Snapshot saves the channel's state. [RestoreChannel] makes from it a channel that
// answers every later input with the same bytes. It has no checksum, and does not
// record the station or the Config: whoever stores it should.
func (c *Channel) Snapshot() ([]byte, error) {
	memory, err := c.session.Snapshot()
	if err != nil {
		return nil, err
	}
	saved := savedChannel{Format: snapshotFormat, Rules: Version, Now: c.now, Started: c.started, Halted: c.halted, Tickets: c.desk.Tickets}
	if saved.Ledger, err = encodeOutputs(c.ledger.outputs()); err != nil {
		return nil, err
	}
	if saved.Owed, err = encodeOutputs(c.owed); err != nil {
		return nil, err
	}
	for _, placed := range c.adviser.Trains() {
		memory = append(memory, engine.SavedFact{Fact: placed})
	}
	if saved.Facts, err = snapshots.SaveFacts(c.desk.Plant, memory); err != nil {
		return nil, err
	}
	return json.Marshal(saved)
}

// RestoreChannel opens a snapshot of this or any earlier release, taken with the same station and Config.
// Where the present rules judge its state otherwise, the first step says so.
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
	if saved.Format < 1 || saved.Format > snapshotFormat {
		return fmt.Errorf("format %d is not known; this release reads formats 1 to %d", saved.Format, snapshotFormat)
	}
	c.now, c.started, c.halted, c.desk.Tickets = saved.Now, saved.Started, saved.Halted, saved.Tickets
	said, err := decodeOutputs(saved.Ledger)
	if err != nil {
		return err
	}
	for _, output := range said {
		c.ledger.enter(output)
	}
	if c.owed, err = decodeOutputs(saved.Owed); err != nil {
		return err
	}
	switch version := cmp.Or(saved.Rules, 1); {
	case version > Version:
		return fmt.Errorf("it is of version %d of the rules, and this release has version %d", version, Version)
	case version < Version:
		return c.migrate(saved.Facts, version)
	}
	memory, err := snapshots.LoadFacts(c.desk.Plant, saved.Facts)
	if err != nil {
		return err
	}
	memory, trains := snapshots.TakeOut[*advice.Train](memory)
	c.session = c.bases.deciding.NewSession(c.options)
	return errors.Join(c.adviser.Restart(trains), c.session.SetClock(time.Unix(0, c.now).UTC()), c.session.Restore(memory))
}

// migrate gives the present rules what earlier ones had decided, and keeps what they say to it for the first step.
func (c *Channel) migrate(saved []snapshots.StoredFact, version int) error {
	kept, err := snapshots.Migrate(c.desk, saved, version)
	if err != nil {
		return err
	}
	started := c.started
	c.openSession()
	c.started = started
	c.note(c.session.SetClock(time.Unix(0, c.now).UTC()))
	var trains []*advice.Train
	for _, fact := range kept {
		switch fact := fact.(type) {
		case *advice.Train:
			trains = append(trains, fact)
		case *vocabulary.LastRuling:
			takeOver(c, fact)
		case *vocabulary.LastAbort:
			takeOver(c, fact)
		default:
			c.insert(fact)
		}
	}
	_, err = c.session.Fire()
	c.owed, c.desk.Outputs = append(c.owed, c.desk.Outputs...), nil
	return errors.Join(c.failure, err, c.adviser.Restart(trains))
}

// takeOver puts a saved fact in place of the one of its type that a session begins with.
func takeOver[T any](c *Channel, saved *T) {
	for _, fresh := range engine.All[*T](c.session) {
		c.note(c.session.Retract(fresh))
	}
	c.insert(saved)
}

func encodeOutputs(outputs []*messages.Output) (encoded [][]byte, err error) {
	for _, output := range outputs {
		data, err := proto.MarshalOptions{Deterministic: true}.Marshal(output)
		if err != nil {
			return nil, err
		}
		encoded = append(encoded, data)
	}
	return encoded, nil
}

func decodeOutputs(encoded [][]byte) (outputs []*messages.Output, err error) {
	for _, data := range encoded {
		output := &messages.Output{}
		if err := proto.Unmarshal(data, output); err != nil {
			return nil, err
		}
		outputs = append(outputs, output)
	}
	return outputs, nil
}
