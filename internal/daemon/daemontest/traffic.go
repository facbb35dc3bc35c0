package daemontest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/journal"
)

// Traffic is a seeded operator who sets and cancels routes, and a field in which
// points follow their consents and vehicles come and go.
type Traffic struct {
	// Acknowledged are the ids of the inputs that the journal has taken.
	Acknowledged []string

	station *facts.Station
	seed    uint64
	random  *rand.Rand
	sent    int
	next    []string
}

// NewTraffic begins with "all clear".
func NewTraffic(station *facts.Station, seed uint64) *Traffic {
	return &Traffic{station: station, seed: seed, random: rand.New(rand.NewPCG(seed, 0)), next: []string{"all clear"}}
}

// Step sends one input and waits for its response.
func (tr *Traffic) Step(ctx context.Context, to *client.Client) error {
	if len(tr.next) == 0 {
		tr.next = tr.episode()
	}
	in, err := journal.ParseInput(tr.next[0])
	if err != nil {
		return err
	}
	tr.next, tr.sent = tr.next[1:], tr.sent+1
	in.Id = fmt.Sprintf("%d-%d", tr.seed, tr.sent)
	response, err := to.Send(ctx, in)
	if err == nil || errors.Is(err, client.ErrUnanswered) {
		tr.Acknowledged = append(tr.Acknowledged, in.GetId())
	}
	if err != nil {
		return fmt.Errorf("input %s: %w", in.GetId(), err)
	}
	for _, out := range response.GetOutputs() {
		if consent := out.GetConsent(); consent.GetPermits() == "left" || consent.GetPermits() == "right" {
			tr.next = append(tr.next, "status "+consent.GetElement()+" moving", "status "+consent.GetElement()+" "+consent.GetPermits())
		}
	}
	return nil
}

func (tr *Traffic) episode() []string {
	route := tr.station.Routes[tr.random.IntN(len(tr.station.Routes))].Name
	section := tr.station.Sections[tr.random.IntN(len(tr.station.Sections))].Name
	switch roll := tr.random.IntN(20); {
	case roll < 5:
		return []string{"route " + route}
	case roll < 11:
		return []string{"cancel " + route}
	case roll < 12:
		return []string{"release " + route, "confirm " + route}
	case roll < 14:
		return []string{"subsidiary " + route, "asd " + section, "confirm " + route}
	case roll < 15:
		return []string{"check " + route}
	case roll < 16:
		return []string{"all clear"}
	}
	return []string{"status " + section + " occupied", "status " + section + " free"}
}
