package engine

import (
	"reflect"
	"regexp"
	"strings"
)

// RuleInfo describes a compiled rule.
type RuleInfo struct {
	Name        string      `json:"name"`
	Description string      `json:"description"`
	Phase       Phase       `json:"phase"`
	Salience    int         `json:"salience"`
	NoLoop      bool        `json:"no_loop"`
	Conditions  []Condition `json:"conditions"`
}

// A Quantifier says what a condition asks of the facts that fit it.
type Quantifier string

// The quantifiers, by the functions that state them. A group has that of the function for one pattern.
const (
	QuantifierWhen       Quantifier = "when"
	QuantifierNot        Quantifier = "not"
	QuantifierExists     Quantifier = "exists"
	QuantifierForAll     Quantifier = "forall"
	QuantifierAccumulate Quantifier = "accumulate" // also Collect
	QuantifierWhere      Quantifier = "where"
	QuantifierOr         Quantifier = "or"
)

// A Condition describes one line of a rule: a pattern, or a group of further conditions.
type Condition struct {
	Quantifier   Quantifier    `json:"quantifier"`
	Type         string        `json:"type,omitempty"`    // of a pattern, without package or star
	Reducer      string        `json:"reducer,omitempty"` // "count", "list" and so on
	Labels       []string      `json:"labels,omitempty"`  // of a pattern's conditions, or the one of a group
	Group        []Condition   `json:"group,omitempty"`
	Must         []Condition   `json:"must,omitempty"`         // what a forall asks of each match of Group
	Alternatives [][]Condition `json:"alternatives,omitempty"` // of an or

	goType reflect.Type
}

// Concerns reports whether the condition is a pattern for facts of this one's type.
func (c Condition) Concerns(fact any) bool {
	return c.goType != nil && fact != nil && reflect.TypeOf(fact).AssignableTo(c.goType)
}

// Rules describes the rules, in the order in which they were compiled.
func (b *RuleBase) Rules() []RuleInfo {
	infos := make([]RuleInfo, len(b.rules))
	for i, r := range b.rules {
		infos[i] = RuleInfo{r.name, r.description, r.phase, r.salience, r.noLoop, describeChain(r.start)}
	}
	return infos
}

func describeChain(start *node) []Condition {
	conditions := []Condition{}
	for n := start.next; n != nil; n = n.next {
		conditions = append(conditions, n.describe())
	}
	return conditions
}

var quantifiers = [...]Quantifier{
	opJoin: QuantifierWhen, opNot: QuantifierNot, opExists: QuantifierExists, opFilter: QuantifierWhere,
	opNotGroup: QuantifierNot, opExistsGroup: QuantifierExists, opAccumulate: QuantifierAccumulate,
}

func (n *node) describe() Condition {
	c := Condition{Quantifier: quantifiers[n.op], Reducer: n.reducer.name}
	switch {
	case n.op == opFilter && n.subject.op == opAccumulate:
		c.Type = n.subject.reducer.name
	case n.goType != nil:
		c.Type, c.goType = typeName(n.goType), n.goType
	case n.or:
		c.Quantifier = QuantifierOr
		for _, start := range n.chains {
			c.Alternatives = append(c.Alternatives, describeChain(start))
		}
	default:
		c.Group = describeChain(n.chains[0])
	}
	if n.forAll {
		last := len(c.Group) - 1
		c.Quantifier, c.Group, c.Must = QuantifierForAll, c.Group[:last], c.Group[last].Group
		if only := n.chains[0].last(); only.op == opNot {
			c.Must = []Condition{only.describe()}
			c.Must[0].Quantifier = quantifiers[only.mustOp]
		}
	}
	if n.label != "" {
		c.Labels = []string{n.label}
	}
	for i, cond := range n.conds {
		secondBound := i > 0 && cond.isUpperBound() && cond.label == n.conds[i-1].label // of a Between
		if cond.label != "" && !secondBound {
			c.Labels = append(c.Labels, cond.label)
		}
	}
	return c
}

// String puts the condition in words, on one line.
func (c Condition) String() string {
	labels := strings.Join(c.Labels, ", ")
	if c.Type != "" {
		words := c.determiner() + " " + c.Type
		if labels != "" {
			words += ": " + labels
		}
		return words
	}
	var words string
	switch c.Quantifier {
	case QuantifierNot:
		words = "no case of " + inBrackets(c.Group)
	case QuantifierExists:
		words = "some case of " + inBrackets(c.Group)
	case QuantifierOr:
		words = "either"
		for i, alternative := range c.Alternatives {
			if i > 0 {
				words += " or"
			}
			words += " " + inBrackets(alternative)
		}
	case QuantifierForAll:
		words = "for every case of " + inBrackets(c.Group) + " also " + inBrackets(c.Must)
	default:
		words = "the " + c.Reducer + " of " + inBrackets(c.Group)
	}
	if labels != "" {
		return labels + ": " + words
	}
	return words
}

func (c Condition) determiner() string {
	switch {
	case c.Quantifier == QuantifierNot:
		return "no"
	case c.Quantifier == QuantifierExists:
		return "some"
	case c.Quantifier == QuantifierWhere:
		return "that"
	case strings.ContainsAny(c.Type[:1], "AEIOaeio"):
		return "an"
	default:
		return "a"
	}
}

func inBrackets(conditions []Condition) string {
	words := make([]string, len(conditions))
	for i, c := range conditions {
		words[i] = c.String()
	}
	return "[" + strings.Join(words, "; ") + "]"
}

var packagePrefix = regexp.MustCompile(`\*|[\w./-]*\.`)

func typeName(t reflect.Type) string {
	if t == reflect.TypeFor[any]() {
		return "fact"
	}
	return packagePrefix.ReplaceAllString(t.String(), "")
}
