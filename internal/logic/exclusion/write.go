package exclusion

import (
	"fmt"
	"slices"
	"strings"
)

const lineWidth = 110

// String is the system as a .rules file.
func (s *System) String() string {
	var text strings.Builder
	for rest := s.Attributes; len(rest) > 0; {
		var names []string
		values := rest[0].Values
		for ; len(rest) > 0 && slices.Equal(rest[0].Values, values); rest = rest[1:] {
			names = append(names, rest[0].Name)
		}
		domain := listed(values)
		domain[0] = "{" + domain[0]
		domain[len(domain)-1] += "}"
		writeWrapped(&text, "attribute", slices.Concat(listed(names), []string{"in"}, domain))
	}
	writeWrapped(&text, "\ndecisions "+strings.Join(listed(s.Columns), " ")+":", stringsOf(s.Decisions))
	text.WriteString("\n")
	for _, rule := range s.Rules {
		writeWrapped(&text, fmt.Sprintf("rule %s: %s =>", quote(rule.Name), rule.When), stringsOf(rule.Strikes))
	}
	for _, condition := range s.Never {
		fmt.Fprintln(&text, "never", condition)
	}
	return text.String()
}

func (d Decision) String() string { return Pattern(d).String() }

func (p Pattern) String() string {
	values := make([]string, len(p))
	for i, value := range p {
		if values[i] = quote(value); value == Any {
			values[i] = "*"
		}
	}
	return "(" + strings.Join(values, ", ") + ")"
}

func (c Condition) String() string { return strings.Join(stringsOf(c), " or ") }

func (c Clause) String() string { return strings.Join(stringsOf(c), " and ") }

func (t Term) String() string {
	one, several := " = ", " in {"
	if t.Negated {
		one, several = " != ", " not in {"
	}
	if len(t.Values) == 1 {
		return quote(t.Attribute.Name) + one + quote(t.Values[0])
	}
	return quote(t.Attribute.Name) + several + strings.Join(listed(t.Values), " ") + "}"
}

// listed quotes names, and puts a comma after all but the last.
func listed(names []string) []string {
	words := make([]string, len(names))
	for i, name := range names {
		if words[i] = quote(name); i < len(names)-1 {
			words[i] += ","
		}
	}
	return words
}

func stringsOf[T fmt.Stringer](items []T) []string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = item.String()
	}
	return words
}

func writeWrapped(text *strings.Builder, head string, words []string) {
	text.WriteString(head)
	column := len(head)
	for _, word := range words {
		if column += 1 + len(word); column > lineWidth {
			text.WriteString("\n   ")
			column = 4 + len(word)
		}
		text.WriteString(" " + word)
	}
	text.WriteString("\n")
}
