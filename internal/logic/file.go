package logic

import (
	"fmt"
	"slices"
	"strings"
)

// Requirement is a named statement in a condition file. One named
// CONDITION/CLAUSE is a clause of that condition, which holds if all its clauses do.
type Requirement struct {
	Name    string `json:"name"`
	Number  string `json:"number,omitempty"`
	Class   string `json:"class,omitempty"`  // planning, display or interlocking logic
	Reason  string `json:"reason,omitempty"` // the word that a refusal gives
	Origin  string `json:"origin,omitempty"`
	English string `json:"en,omitempty"`
	German  string `json:"de,omitempty"`
	Text    string `json:"formula,omitempty"` // the formula as written
	Line    int    `json:"line"`

	Formula *Formula `json:"-"` // nil for a requirement in words alone
}

// Condition returns the name of the condition that the requirement belongs to.
func (r *Requirement) Condition() string {
	condition, _, _ := strings.Cut(r.Name, "/")
	return condition
}

// File is a condition file, and the scope in which formulas and tables are read.
type File struct {
	Attributes   []*Attribute
	Requirements []*Requirement
	Impossible   []*Requirement // each describes situations that cannot occur

	attributes map[string]*Attribute // by Key
	clauses    map[string][]*Requirement
	referenced map[string]*Formula
	sets       map[string][]string
	elements   map[string]bool // of all sets
	closed     bool            // an attribute must be declared before its use
	terms      int
}

// NewFile returns a scope with nothing in it.
func NewFile() *File {
	return &File{
		attributes: map[string]*Attribute{},
		clauses:    map[string][]*Requirement{},
		referenced: map[string]*Formula{},
		sets:       map[string][]string{},
		elements:   map[string]bool{},
	}
}

// Attribute finds an attribute by any spelling of its name, or returns nil.
func (f *File) Attribute(name string) *Attribute { return f.attributes[Key(name)] }

// Declare adds an attribute. Declaring it again with the same domain does nothing.
func (f *File) Declare(a *Attribute) error {
	switch known := f.Attribute(a.Name); {
	case known != nil && !known.sameDomain(a):
		return twoDomains(known, a)
	case known != nil:
		return nil
	case Key(a.Name) == "":
		return fmt.Errorf("%q is not a name", a.Name)
	case len(f.Attributes) == MaxAttributes:
		return tooLarge("more than the limit of %d attributes", MaxAttributes)
	}
	f.attributes[Key(a.Name)] = a
	f.Attributes = append(f.Attributes, a)
	return nil
}

// Conditions returns the names of the conditions that have a formula, in the file's order.
func (f *File) Conditions() []string {
	var names []string
	for _, r := range f.Requirements {
		if clauses := f.clauses[r.Condition()]; len(clauses) > 0 && clauses[0] == r {
			names = append(names, r.Condition())
		}
	}
	return names
}

func (f *File) names() []string {
	names := f.Conditions()
	for _, r := range f.Requirements {
		names = append(names, r.Name)
	}
	return names
}

// Clauses returns the clauses of a condition, or the one requirement with that
// name. A requirement also answers to its number, if no other has it.
func (f *File) Clauses(name string) []*Requirement {
	if clauses := f.clauses[name]; clauses != nil || name == "" {
		return clauses
	}
	numbered := slices.DeleteFunc(slices.Clone(f.Requirements), func(r *Requirement) bool { return r.Number != name || r.Formula == nil })
	if len(numbered) != 1 {
		return nil
	}
	return numbered
}

// Formula returns the conjunction of the Clauses, or nil if there are none.
func (f *File) Formula(name string) *Formula {
	if clauses := f.Clauses(name); clauses != nil {
		return And(formulasOf(clauses)...)
	}
	return nil
}

// reference is Formula for a name inside another formula.
func (f *File) reference(name string) *Formula {
	if f.clauses[name] != nil && f.referenced[name] == nil {
		f.referenced[name] = f.Formula(name)
	}
	return f.referenced[name]
}

// Unused returns the first requirement with a formula that plays no part in the named conditions, or nil.
func (f *File) Unused(conditions []string) *Requirement {
	used := map[*Formula]bool{}
	for _, name := range conditions {
		And(formulasOf(f.clauses[name])...).walk(used, func(*Formula) {})
	}
	for _, r := range f.Requirements {
		if r.Formula != nil && !used[r.Formula] {
			return r
		}
	}
	return nil
}

func formulasOf(requirements []*Requirement) []*Formula {
	formulas := make([]*Formula, len(requirements))
	for i, r := range requirements {
		formulas[i] = r.Formula
	}
	return formulas
}

// define adds a requirement, unless that would change what an earlier formula meant.
func (f *File) define(r *Requirement) error {
	condition := r.Condition()
	switch {
	case f.Attribute(r.Name) != nil || f.Attribute(condition) != nil:
		return fmt.Errorf("%s is an attribute already; define a condition before its first use", condition)
	case f.referenced[condition] != nil:
		return fmt.Errorf("%s is used before this clause of it; put its clauses first", condition)
	}
	f.Requirements = append(f.Requirements, r)
	if r.Formula != nil {
		f.clauses[condition] = append(f.clauses[condition], r)
		if r.Name != condition {
			f.clauses[r.Name] = []*Requirement{r}
		}
	}
	return nil
}
