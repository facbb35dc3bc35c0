package exclusion

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/internal/textfile"
)

const maxFileSize = 16 << 20

// Load reads a .rules file.
func Load(path string) (*System, error) {
	data, err := textfile.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads the bytes of a .rules file. Its errors start with source, line and column.
func Parse(source string, data []byte) (*System, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	p := newParser(source, string(text), &System{})
	for p.next.text != "" {
		p.statement()
	}
	if p.decisions == nil {
		p.failAt(p.next, `there are no decisions; list them as in "decisions In, Out: (b1, m1d) (b1, none)"`)
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.system, nil
}

// ParseCondition reads a condition over the system's attributes.
func (s *System) ParseCondition(source, text string) (Condition, error) {
	p := newParser(source, text, s)
	condition := p.condition()
	if p.next.text != "" {
		p.failAt(p.next, `expected "and" or "or", found %v`, p.next)
	}
	return condition, p.err
}

func (p *parser) statement() {
	switch start := p.next; {
	case p.accept("attribute"):
		p.attribute()
	case p.accept("decisions"):
		if p.decisions != nil {
			p.failAt(start, "the decisions are already listed")
		}
		p.decisionList()
	case p.accept("rule"):
		if p.decisions == nil {
			p.failAt(start, "the decisions must be listed before the first rule")
		}
		p.rule()
	case p.accept("never"):
		p.system.Never = append(p.system.Never, p.condition())
	default:
		p.failAt(start, "expected attribute, decisions, rule or never, found %v%s", start, textfile.Suggest(start.text, keywords[:4]))
	}
}

// attribute reads "A, B in {0, 1}".
func (p *parser) attribute() {
	names := p.names("an attribute's name")
	p.expect("in")
	values := texts(p.values())
	for _, name := range names {
		if p.attributes[name.text] != nil {
			p.failAt(name, "attribute %v is declared twice", name)
		}
		attribute := &Attribute{Name: name.text, Values: values}
		p.attributes[name.text] = attribute
		p.system.Attributes = append(p.system.Attributes, attribute)
	}
}

// decisionList reads "In, Out: (a, b) (c, d)".
func (p *parser) decisionList() {
	p.system.Columns = texts(p.names("the name of a part of the decision"))
	p.expect(":")
	seen := map[string]bool{}
	p.patterns(func(at token, pattern Pattern) {
		switch written := pattern.String(); {
		case slices.Contains(pattern, Any):
			p.failAt(at, "* stands only in a rule, not in the list of decisions")
		case seen[written]:
			p.failAt(at, "decision %s is listed twice", written)
		default:
			seen[written] = true
			p.system.Decisions = append(p.system.Decisions, Decision(pattern))
		}
	})
	p.decisions = indexDecisions(p.system.Decisions)
}

// rule reads "NAME: CONDITION => (a, *) (*, d)".
func (p *parser) rule() {
	name := p.name("the rule's name")
	if p.ruleNames[name.text] {
		p.failAt(name, "there is already a rule %v", name)
	}
	p.ruleNames[name.text] = true
	p.expect(":")
	rule := &Rule{Name: name.text, When: p.condition()}
	p.expect("=>")
	p.patterns(func(at token, pattern Pattern) {
		// A misspelt pattern would strike nothing, and so permit too much.
		if p.spend(len(p.decisions.candidates(pattern))) && len(p.decisions.matching(pattern)) == 0 {
			p.failAt(at, "%s matches no decision", pattern)
		}
		rule.Strikes = append(rule.Strikes, pattern)
	})
	p.system.Rules = append(p.system.Rules, rule)
}

// patterns reads one or more. Commas between them and braces around them are optional.
func (p *parser) patterns(each func(at token, pattern Pattern)) {
	braced := p.accept("{")
	for more := true; more; more = p.sees("(") {
		at := p.next
		if pattern := p.pattern(); p.err == nil {
			each(at, pattern)
		}
		p.accept(",")
	}
	if braced {
		p.expect("}")
	}
}

func (p *parser) pattern() Pattern {
	at := p.next
	p.expect("(")
	var pattern Pattern
	for more := true; more; more = p.accept(",") {
		if p.accept("*") {
			pattern = append(pattern, Any)
		} else {
			pattern = append(pattern, p.name("a value or *").text)
		}
	}
	p.expect(")")
	if len(pattern) != len(p.system.Columns) {
		p.failAt(at, "%s does not have the form %s", pattern, Pattern(p.system.Columns))
	}
	return pattern
}
