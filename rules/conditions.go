package rules

import (
	"crypto/sha256"
	"fmt"

	"github.com/tappet-rail/tappet/internal/logic"
)

// situation is what the conditions are told about one element: one bit for each attribute.
type situation uint32

const (
	solllage situation = 1 << iota
	spitz
	bhss
	usp
	bsp
	fwelB
	dwelB
	flelB
	elV
	elDurchfahrt
	dwDurchfahrt
	aufgefahren
	frei
	freiGFM
	alleFLSchutzbieten
	eineFLSchutzeinnehmen
)

// attributeNames follows the bits of situation. Hash depends on the order, so only append.
var attributeNames = [...]string{
	"Solllage", "Spitz", "BHSS", "Usp", "Bsp", "FWELb", "DWELb", "FLELb", "ELv", "ELDurchfahrt",
	"DWDurchfahrt", "Aufgefahren", "Frei", "FreiGFM", "AlleFLSchutzbieten", "EinsFLSchutzeinnehmen",
}

// condition is one of the questions that the rules ask.
type condition uint8

const (
	zpzRoute condition = iota
	zpzOverlap
	zpzFlank
	umbp
	umbpFouling
)

var conditionNames = [...]string{
	zpzRoute:    "ZPZ-Fahrweg",
	zpzOverlap:  "ZPZ-DWeg",
	zpzFlank:    "ZPZ-Flankenschutz",
	umbp:        "UMBP",
	umbpFouling: "UMBP-Grenzzeichen",
}

const suppliedToZPZ = solllage | spitz | bhss | usp | bsp | fwelB | dwelB | flelB | elV | elDurchfahrt | dwDurchfahrt | aufgefahren

// suppliedAttributes are those that the rules set when they ask each condition.
var suppliedAttributes = [...]situation{
	zpzRoute:    suppliedToZPZ,
	zpzOverlap:  suppliedToZPZ,
	zpzFlank:    suppliedToZPZ,
	umbp:        frei | solllage | elV | usp | bsp | bhss | aufgefahren,
	umbpFouling: freiGFM | alleFLSchutzbieten | eineFLSchutzeinnehmen,
}

// Conditions say when a route is admitted (ZPZ) and when a point may move
// (UMBP). They are immutable and safe to share. The zero value admits nothing.
type Conditions struct {
	programs [len(conditionNames)]logic.Program
	clauses  conditionClauses
	hash     string
	origin   string
}

type conditionClauses [len(conditionNames)][]clause

// clause is one separately named part of a condition.
type clause struct {
	name, reason string
	formula      *logic.Formula
	program      logic.Program
}

// refusal is a clause that a situation fails.
type refusal struct {
	Clause     string   // one word, such as "ZPZ-Fahrweg/2.2.1"
	Reason     string   // one word, such as "held-by-route"
	Attributes []string // those that decided it, such as "FWELb=Y"
}

// Hash identifies the meaning, the name and the reason of every clause.
// Comments, layout and the way a formula is written do not change it.
func (c *Conditions) Hash() string { return c.hash }

// String says where the conditions come from, and which one a table replaces.
func (c *Conditions) String() string { return c.origin }

func (c *Conditions) admits(which condition, s situation) bool {
	return c.programs[which].Admits(uint32(s))
}

// refusals returns the clauses that fail, in the file's order: at least one unless admits holds.
func (c *Conditions) refusals(which condition, s situation) []refusal {
	if c.admits(which, s) {
		return nil
	}
	var failed []refusal
	for _, part := range c.clauses[which] {
		if !part.program.Admits(uint32(s)) {
			failed = append(failed, refusal{part.name, part.reason, s.describe(situation(part.program.Deciding(uint32(s))))})
		}
	}
	if failed == nil { // only for the zero Conditions
		failed = []refusal{{Clause: conditionNames[which], Reason: "no-conditions"}}
	}
	return failed
}

// describe writes the attributes in mask with their values.
func (s situation) describe(mask situation) []string {
	var words []string
	for bit, name := range attributeNames {
		if mask>>bit&1 == 1 {
			words = append(words, name+"="+string("NY"[s>>bit&1]))
		}
	}
	return words
}

// situationSpace returns a space whose attributes are the bits of situation.
func situationSpace() (*logic.Space, error) {
	attributes := make([]*logic.Attribute, len(attributeNames))
	for bit, name := range attributeNames {
		attributes[bit] = logic.NewBoolean(name)
	}
	return logic.NewSpace(attributes)
}

func allOf(clauses []clause) *logic.Formula { return logic.And(formulasOf(clauses)...) }

func formulasOf(clauses []clause) []*logic.Formula {
	formulas := make([]*logic.Formula, len(clauses))
	for i, part := range clauses {
		formulas[i] = part.formula
	}
	return formulas
}

// compileConditions flattens the clauses, and vets nothing.
func compileConditions(origin string, clauses conditionClauses) (*Conditions, error) {
	space, err := situationSpace()
	if err != nil {
		return nil, err
	}
	c := &Conditions{origin: origin}
	digest := sha256.New()
	for which, parts := range clauses {
		if c.programs[which], err = space.Compile(allOf(parts)); err != nil {
			return nil, err
		}
		for _, part := range parts {
			if part.program, err = space.Compile(part.formula); err != nil {
				return nil, err
			}
			c.clauses[which] = append(c.clauses[which], part)
			fmt.Fprintf(digest, "%d %s %s %x\n", which, part.name, part.reason, part.program.Canonical())
		}
	}
	c.hash = fmt.Sprintf("%x", digest.Sum(nil)[:8])
	return c, nil
}
