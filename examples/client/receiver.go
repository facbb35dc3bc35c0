package main

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/messages"
)

// receiver keeps the contract of docs/reference/messages.md: it knows which consents are live.
type receiver struct {
	consents   map[string]string // by element, what it permits
	epoch      uint64
	lastBatch  uint64
	validUntil time.Time
}

// pulse replaces all that was known, unless it is older than that.
func (r *receiver) pulse(p *messages.Pulse) {
	older := p.GetEpoch() < r.epoch || p.GetBatch() < r.lastBatch
	// Only a pulse of a broker that started from nothing is older by its numbers, yet was made after the last one ran out.
	if older && time.Unix(0, p.GetTimeUnixNano()).Before(r.validUntil) {
		return
	}
	r.epoch, r.lastBatch, r.validUntil = p.GetEpoch(), p.GetBatch(), time.Unix(0, p.GetValidUntilUnixNano())
	r.consents = map[string]string{}
	for _, consent := range p.GetConsents() {
		r.consents[consent.GetElement()] = consent.GetPermits()
	}
}

// batch takes withdrawals at once, and consents only if they are fresh.
func (r *receiver) batch(b *messages.Batch) {
	if r.consents == nil || b.GetNumber() <= r.lastBatch {
		return
	}
	if b.GetNumber() != r.lastBatch+1 { // the missed one may have withdrawn anything
		clear(r.consents)
	}
	r.epoch, r.lastBatch = max(r.epoch, b.GetEpoch()), b.GetNumber()
	for _, out := range b.GetOutputs() {
		if consent := out.GetConsent(); consent != nil {
			delete(r.consents, consent.GetElement())
			if !b.GetLate() {
				r.consents[consent.GetElement()] = consent.GetPermits()
			}
		} else if withdrawal := out.GetWithdrawal(); withdrawal != nil {
			delete(r.consents, withdrawal.GetElement())
		}
	}
}

// live is empty once the last pulse has run out: silence is never consent.
func (r *receiver) live(now time.Time) []string {
	if now.After(r.validUntil) {
		return nil
	}
	var live []string
	for element, permits := range r.consents {
		live = append(live, element+":"+permits)
	}
	slices.Sort(live)
	return live
}
