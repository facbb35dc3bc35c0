package rules

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// snapshotFormat is the version of savedChannel. Facts are saved by the names in
// lastingFacts and by their fields' names, and supports by their rules' names:
// renaming any of these needs a new format, and a migration in RestoreChannel.
const snapshotFormat = 1

type savedChannel struct {
	Format  int          `json:"format"`
	Now     int64        `json:"now"`
	Started bool         `json:"started"`
	Halted  bool         `json:"halted"`
	Tickets facts.Ticket `json:"tickets"`
	Ledger  [][]byte     `json:"ledger"` // each a messages.Output
	Facts   []savedFact  `json:"facts"`  // oldest first
}

type savedFact struct {
	Type     string          `json:"type"`
	Element  string          `json:"element,omitempty"`
	Fields   json.RawMessage `json:"fields,omitempty"`
	Supports []savedSupport  `json:"supports,omitempty"` // of a logical fact
}

type savedSupport struct {
	Rule  string `json:"rule"`
	Facts []int  `json:"facts"`
}

// lastingFacts are the types of fact that can outlast a step, besides the elements.
var lastingFacts = factTypes{
	"detector": typeOf[detector], "coupling": typeOf[coupling], "fouling": typeOf[fouling], "protector": typeOf[protector],
	"boundary": typeOf[boundary], "edge": typeOf[edgeOfDetection],
	"request": typeOf[request], "token": typeOf[facts.Token], "finding": typeOf[facts.Finding], "arrival": typeOf[arrival],
	"last-abort": typeOf[lastAbort], "route": typeOf[setRoute], "claim": typeOf[claim], "objection": typeOf[objection],
	"permit": typeOf[permit], "consent": typeOf[consent], "need": typeOf[need], "move-check": typeOf[moveCheck],
	"movable": typeOf[movable], "hindrance": typeOf[hindrance], "overdue": typeOf[overdue], "throw": typeOf[throwOrder],
	"cause": typeOf[cause], "alarm": typeOf[alarm], "source": typeOf[source],
	"last-ruling": typeOf[lastRuling], "awaited-verdict": typeOf[awaitedVerdict], "primary-verdict": typeOf[primaryVerdict],
}

// Snapshot saves the channel's state. [RestoreChannel] makes from it a channel that
// answers every later input with the same bytes. It has no checksum, and does not
// record the station or the Config: whoever stores it should.
func (c *Channel) Snapshot() ([]byte, error) {
	memory, err := c.session.Snapshot()
	if err != nil {
		return nil, err
	}
	saved := savedChannel{Format: snapshotFormat, Now: c.now, Started: c.started, Halted: c.halted, Tickets: c.desk.tickets}
	for _, output := range c.ledger.outputs() {
		data, err := proto.MarshalOptions{Deterministic: true}.Marshal(output)
		if err != nil {
			return nil, err
		}
		saved.Ledger = append(saved.Ledger, data)
	}
	if saved.Facts, err = saveFacts(memory); err != nil {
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
	c.now, c.started, c.halted, c.desk.tickets = saved.Now, saved.Started, saved.Halted, saved.Tickets
	for _, data := range saved.Ledger {
		output := &messages.Output{}
		if err := proto.Unmarshal(data, output); err != nil {
			return err
		}
		c.ledger.enter(output)
	}
	memory, err := loadFacts(c.desk.plant, saved.Facts)
	if err != nil {
		return err
	}
	c.session = c.base.NewSession(c.options)
	return errors.Join(c.session.SetClock(time.Unix(0, c.now).UTC()), c.session.Restore(memory))
}

func saveFacts(memory []SavedFact) ([]savedFact, error) {
	encoder := newFactEncoder(memory)
	saved := make([]savedFact, len(memory))
	for i, entry := range memory {
		var err error
		if saved[i], err = encoder.encode(entry.Fact); err != nil {
			return nil, err
		}
		for _, support := range entry.Supports {
			saved[i].Supports = append(saved[i].Supports, savedSupport{support.Rule, support.Facts})
		}
	}
	return saved, nil
}

func loadFacts(p *plant, saved []savedFact) ([]SavedFact, error) {
	decoder, err := newFactDecoder(p, saved)
	if err != nil {
		return nil, err
	}
	memory := make([]SavedFact, len(saved))
	for i, entry := range saved {
		if memory[i].Fact, err = decoder.decode(i, entry); err != nil {
			return nil, fmt.Errorf("fact %d, a %s: %w", i, entry.Type, err)
		}
		for _, support := range entry.Supports {
			memory[i].Supports = append(memory[i].Supports, Support{Rule: support.Rule, Facts: support.Facts})
		}
	}
	return memory, nil
}
