// Package consents decides when a signal may be cleared and when a point may move.
//
// It owns Objection, Permit, Consent, ThrowOrder and the facts about a Move. It reads the elements,
// SetRoute and Claim. It fires in the phases walk to consent.
package consents
