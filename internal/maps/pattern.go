package maps

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

const (
	elementHole = "{element}"
	relayHole   = "{relay}"
)

var holes = regexp.MustCompile(`\{[^{}]*\}|[*{}]`)

// pattern matches the whole name of an asset, in any letter case.
type pattern struct {
	text string
	*regexp.Regexp
}

// readPattern takes text with *, {element} and, if there are relays, {relay}.
func readPattern(value yamldoc.Value, relays []string) *pattern {
	if value.IsMapping() {
		value.Failf(`put a pattern in quotes, as in "{element} TR"`)
	}
	text := tidy(value.Text())
	if text == "" || len(text) > maxPatternBytes {
		value.Failf("a pattern has from 1 to %d bytes", maxPatternBytes)
		text = ""
	}
	expression, from := "(?i)^", 0
	for _, span := range holes.FindAllStringIndex(text, -1) {
		hole := text[span[0]:span[1]]
		expression, from = expression+regexp.QuoteMeta(text[from:span[0]]), span[1]
		switch {
		case hole == "*":
			expression += ".*?"
		case hole != elementHole && hole != relayHole:
			value.Failf("a pattern has *, %s and %s, not %q%s", elementHole, relayHole, hole, textfile.Suggest(hole, []string{elementHole, relayHole}))
		case strings.Count(text, hole) > 1:
			value.Failf("%s stands twice in the pattern", hole)
		case hole == elementHole:
			expression += "(?P<element>.+?)"
		case len(relays) == 0:
			value.Failf(`%s needs a list of "relays" beside it`, relayHole)
		default:
			quoted := slices.Clone(relays)
			for i, relay := range quoted {
				quoted[i] = regexp.QuoteMeta(relay)
			}
			expression += "(?P<relay>" + strings.Join(quoted, "|") + ")"
		}
	}
	compiled, err := regexp.Compile(expression + regexp.QuoteMeta(text[from:]) + "$")
	if err != nil {
		value.Failf("the pattern cannot be used: %v", err)
	}
	return &pattern{text, compiled}
}

// cut gives what stands in the holes.
func (p *pattern) cut(asset string) (element, relay string, ok bool) {
	parts := p.FindStringSubmatch(asset)
	part := func(name string) string {
		if i := p.SubexpIndex(name); i >= 0 && parts != nil {
			return parts[i]
		}
		return ""
	}
	return tidy(part("element")), part("relay"), parts != nil
}
