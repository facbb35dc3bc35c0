package exclusion

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// maxWork bounds a system's size once its conditions are multiplied out and its patterns expanded.
const maxWork = 5_000_000

// parser holds the place in a text. After its first error every token is the end of the file, so loops end by themselves.
type parser struct {
	source, text string
	next         token
	end          int // of next
	err          error
	work         int

	system     *System
	attributes map[string]*Attribute
	ruleNames  map[string]bool
	decisions  *decisionIndex
}

func newParser(source, text string, system *System) *parser {
	p := &parser{source: source, text: text, system: system, attributes: map[string]*Attribute{}, ruleNames: map[string]bool{}}
	for _, attribute := range system.Attributes {
		p.attributes[attribute.Name] = attribute
	}
	p.take()
	return p
}

func (p *parser) failAt(t token, format string, args ...any) {
	if p.err != nil {
		return
	}
	before := p.text[:t.offset]
	line := 1 + strings.Count(before, "\n")
	column := 1 + utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:])
	p.err = fmt.Errorf("%s:%d:%d: %s", p.source, line, column, fmt.Sprintf(format, args...))
	p.next = token{}
}

func (p *parser) take() token {
	taken := p.next
	if p.err == nil {
		var err error
		if p.next, p.end, err = scan(p.text, p.end); err != nil {
			p.failAt(p.next, "%v", err)
		}
	}
	return taken
}

func (p *parser) sees(sign string) bool { return !p.next.isName && p.next.text == sign }

func (p *parser) accept(sign string) bool {
	seen := p.sees(sign)
	if seen {
		p.take()
	}
	return seen
}

func (p *parser) expect(sign string) {
	if !p.accept(sign) {
		p.failAt(p.next, "expected %q, found %v", sign, p.next)
	}
}

func (p *parser) name(what string) token {
	if !p.next.isName {
		p.failAt(p.next, "expected %s, found %v", what, p.next)
	}
	return p.take()
}

// names reads one or more distinct names, set off by commas.
func (p *parser) names(what string) []token {
	var names []token
	seen := map[string]bool{}
	for more := true; more; more = p.accept(",") {
		name := p.name(what)
		if seen[name.text] {
			p.failAt(name, "%v is listed twice", name)
		}
		seen[name.text] = true
		names = append(names, name)
	}
	return names
}

// values reads {a, b, c}.
func (p *parser) values() []token {
	p.expect("{")
	values := p.names("a value")
	p.expect("}")
	return values
}

// spend counts work before it is done, and tells whether to go on.
func (p *parser) spend(work int) bool {
	if p.work += work; p.work > maxWork {
		p.failAt(p.next, "the system is too large: multiplied out, it has over %d terms and strikes", maxWork)
	}
	return p.err == nil
}

func texts(tokens []token) []string {
	result := make([]string, len(tokens))
	for i, t := range tokens {
		result[i] = t.text
	}
	return result
}
