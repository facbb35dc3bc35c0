package vocabulary

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// This file gives the attributes of the condition file their values. Each is the
// more restrictive of Tappet's own record and the primary's report.

// With sets an attribute if it holds.
func (s Situation) With(attribute Situation, holds bool) Situation {
	if holds {
		return s | attribute
	}
	return s
}

// OwnAttributes are those that an element has whatever is asked of it.
func OwnAttributes(element facts.Element) Situation {
	state := element.State()
	return Situation(0).
		With(BHSS, element.Node().MovableFrog).
		With(Usp, state.SingleLock == facts.Locked).
		With(Bsp, state.Interdiction == facts.Blocked).
		With(Aufgefahren, state.Position == facts.Trailed || element.Record().Barred != "").
		With(ELv, state.Interlock == facts.Interlocked)
}

// UmbpSituation describes a point that is to move to a position.
func UmbpSituation(point facts.Moving, to facts.Position, sections []facts.Monitoring, claims []*Claim) Situation {
	return OwnAttributes(point).
		With(Solllage, point.Position() == to).
		With(Frei, len(sections) > 0 && !slices.ContainsFunc(sections, func(s facts.Monitoring) bool { return s.FreeOccupied() != facts.Free })).
		With(ELv, slices.ContainsFunc(claims, func(c *Claim) bool { return c.Position == to.Opposite() || c.Position == to && c.Route.Locked })).
		With(ELv, point.State().Interlock == facts.Reserved && len(claims) == 0)
}

// FoulingSituation describes a point's fouling neighbour.
func FoulingSituation(foul *Fouling, section facts.Monitoring, protecting int) Situation {
	return Situation(0).
		With(FreiGFM, section.FreeOccupied() == facts.Free).
		With(AlleFLSchutzbieten, foul.AllCanProtect).
		With(EineFLSchutzeinnehmen, protecting > 0)
}

// Opposed tells two uses of one element that cannot both be met.
func Opposed(a, b facts.Use) bool {
	if a.Element.Node().Kind.IsSignal() {
		return a.Role != b.Role // one clears it, and it protects the other
	}
	return a.Position.IsEnd() && a.Position.Opposite() == b.Position
}

// ClearsSignal tells the uses that get a consent: the start, even a virtual one, and each signal on the way.
func ClearsSignal(use facts.Use) bool {
	return use.Role == facts.RoleRoute && (use.Step == 1 || use.Element.Node().Kind.IsSignal())
}

// RunsThrough tells whether a train can take one route after the other without a stop (Durchfahrt).
func RunsThrough(entry, exit *facts.Route) bool {
	return entry.Goal == exit.Start && !entry.Shunting && !exit.Shunting
}

// Situation is what the conditions are told about one element: one bit for each attribute.
type Situation uint32

// The attributes. The manual gives each in plain words.
const (
	Solllage Situation = 1 << iota
	Spitz
	BHSS
	Usp
	Bsp
	FWELb
	DWELb
	FLELb
	ELv
	ELDurchfahrt
	DWDurchfahrt
	Aufgefahren
	Frei
	FreiGFM
	AlleFLSchutzbieten
	EineFLSchutzeinnehmen
)

// Question is one of the questions that the rules ask.
type Question uint8

// The conditions.
const (
	ZPZRoute Question = iota
	ZPZOverlap
	ZPZFlank
	UMBP
	UMBPFouling
)

// Judge is the condition files, as the rules ask them.
type Judge interface {
	Admits(which Question, s Situation) bool
	Refusals(which Question, s Situation) []Refusal
}

// Refusal is a clause that a situation fails.
type Refusal struct {
	Clause     string   // one word, such as "ZPZ-Fahrweg/2.2.1"
	Reason     string   // one word, such as "held-by-route"
	Attributes []string // those that decided it, such as "FWELb=Y"
}
