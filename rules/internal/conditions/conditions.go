package conditions

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/internal/logic"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// attributeNames follows the bits of situation. Hash depends on the order, so only append.
var attributeNames = [...]string{
	"Solllage", "Spitz", "BHSS", "Usp", "Bsp", "FWELb", "DWELb", "FLELb", "ELv", "ELDurchfahrt",
	"DWDurchfahrt", "Aufgefahren", "Frei", "FreiGFM", "AlleFLSchutzbieten", "EinsFLSchutzeinnehmen",
}

var conditionNames = [...]string{
	ZPZRoute:    "ZPZ-Fahrweg",
	ZPZOverlap:  "ZPZ-DWeg",
	ZPZFlank:    "ZPZ-Flankenschutz",
	UMBP:        "UMBP",
	UMBPFouling: "UMBP-Grenzzeichen",
}

const suppliedToZPZ = Solllage | Spitz | BHSS | Usp | Bsp | FWELb | DWELb | FLELb | ELv | ELDurchfahrt | DWDurchfahrt | Aufgefahren

// suppliedAttributes are those that the rules set when they ask each condition.
var suppliedAttributes = [...]Situation{
	ZPZRoute:    suppliedToZPZ,
	ZPZOverlap:  suppliedToZPZ,
	ZPZFlank:    suppliedToZPZ,
	UMBP:        Frei | Solllage | ELv | Usp | Bsp | BHSS | Aufgefahren,
	UMBPFouling: FreiGFM | AlleFLSchutzbieten | EineFLSchutzeinnehmen,
}

// Set say when a route is admitted (ZPZ) and when a point may move
// (UMBP). They are immutable and safe to share. The zero value admits nothing.
type Set struct {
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

// Hash identifies the meaning, the name and the reason of every clause.
// Comments, layout and the way a formula is written do not change it.
func (c *Set) Hash() string { return c.hash }

// String says where the conditions come from, and which one a table replaces.
func (c *Set) String() string { return c.origin }

// Admits tells whether a situation passes a condition.
func (c *Set) Admits(which Question, s Situation) bool {
	return c.programs[which].Admits(uint32(s))
}

// Refusals returns the clauses that fail, in the file's order: at least one unless admits holds.
func (c *Set) Refusals(which Question, s Situation) []Refusal {
	if c.Admits(which, s) {
		return nil
	}
	var failed []Refusal
	for _, part := range c.clauses[which] {
		if !part.program.Admits(uint32(s)) {
			failed = append(failed, Refusal{Clause: part.name, Reason: part.reason, Attributes: describeSituation(s, Situation(part.program.Deciding(uint32(s))))})
		}
	}
	if failed == nil { // only for the zero Conditions
		failed = []Refusal{{Clause: conditionNames[which], Reason: "no-conditions"}}
	}
	return failed
}

// describeSituation writes the attributes in mask with their values.
func describeSituation(s, mask Situation) []string {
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
func compileConditions(origin string, clauses conditionClauses) (*Set, error) {
	space, err := situationSpace()
	if err != nil {
		return nil, err
	}
	c := &Set{origin: origin}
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

// ClauseNames lists the clauses of every condition.
func (c *Set) ClauseNames() (names []string) {
	for _, parts := range c.clauses {
		for _, part := range parts {
			names = append(names, part.name)
		}
	}
	return names
}

// Without returns the conditions less one clause, unvetted. It is for finding out what that clause is good for.
func (c *Set) Without(name string) (*Set, error) {
	if !slices.Contains(c.ClauseNames(), name) {
		return nil, fmt.Errorf("there is no clause %s", name)
	}
	var clauses conditionClauses
	for which, parts := range c.clauses {
		clauses[which] = slices.DeleteFunc(slices.Clone(parts), func(c clause) bool { return c.name == name })
	}
	return compileConditions("without "+name, clauses)
}
