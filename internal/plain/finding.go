package plain

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// findingKinds words each kind of finding: @ is the element and $ its state. What is in brackets goes if there is no state.
var findingKinds = map[string]string{
	"not-free":               "@ is not free",
	"undefined":              "the state of @ is unknown[ ($)]",
	"wrong-position":         "@ is not in position[: it is $]",
	"not-protecting":         "@ gives no flank protection[: its $]",
	"blocked":                "@ is closed to trains",
	"single-locked":          "@ is under a single lock",
	"trailed":                "@ has been run through",
	"fouled":                 "a vehicle may stand foul of @",
	"not-secured":            "level crossing @ is not secured[: it is $]",
	"key-not-held":           "the key of @ is not held[: it is $]",
	"no-direction":           "line block @ does not give the line to this end[: its $]",
	"worked-by-hand":         "@ is worked by hand[, $]",
	"not-movable":            "@ cannot move",
	"being-thrown":           "@ is being thrown the other way",
	"contradictory":          "@ is needed both ways",
	"held-by-route":          "another route holds @",
	"held-by-overlap":        "another route's overlap holds @",
	"held-for-flank":         "@ protects another route",
	"held-in-other-position": "another route holds @ the other way",
	"locked-by-route":        "another route locks @",
	"through-run-conflict":   "a through run holds @",
	"conflicting-route":      "@ is in conflict with it[: $]",
	"already-set":            "route @ is set already",
	"not-set":                "route @ is not set",
	"not-entered":            "no train has entered route @[, so $]",
	"not-cancellable":        "a train is in route @",
	"approach-locked":        "a train may be approaching, so route @ is[ $]",
	"carried-over":           "route @ is only held since a change, and must be set anew",
	"cancelled":              "route @ was cancelled",
	"emergency-release":      "route @ is being released in an emergency",
	"primary-rejected":       "the primary refused @",
	"input-fault":            "Tappet may have missed inputs",
	"internal-fault":         "Tappet has failed",
	"dead-end":               "the way ends at @[: $]",
	"changed":                "@ changed meanwhile[: its $]",
	"timeout":                "@ was[ $]",
	"superseded":             "a newer command on @ took its place",
	"aborted":                "@ was aborted[ $]",
	"nothing-to-confirm":     "nothing waits to be confirmed for @",
	"nothing-to-acknowledge": "@ has no past event to acknowledge",
	"unknown":                "@ is unknown[: $]",
	"not-applicable":         "that does not apply to @[: $]",
	"no-such-state":          "@ cannot have that state[: $]",
	"no-such-position":       "@ has no such position[: $]",
	"unusable":               "@ cannot be taken so[: $]",
	"too-many":               "there is no room for @[: $]",
	"barred":                 "@ is barred until it has been inspected",
	"cannot-stop":            "signal @ could not stop the train[: its $]",
	"opposing":               "@ stands against it[: $]",
	"no-detection":           "route @ has no track detection",
	"refused":                "route @ is one that Tappet refused",
	"subsidiary":             "route @ is held for a move under the subsidiary signal",
	"nothing-to-reset":       "no train is lost in @",
	"advice-fault":           "Tappet's advice has failed[: $]",
	"not-admitted":           "the conditions do not admit @",
	"refused-by-table":       "the decision table refuses @",
	"no-conditions":          "there are no conditions to judge @ by",
	"cut-short":              "the reply was too long, and was cut short",
}

var (
	optional = regexp.MustCompile(`\[[^]]*\]`)
	holder   = regexp.MustCompile(`held (?:as \S+ )?for (.+)$|held by (the primary)`)
	lying    = regexp.MustCompile(`^lies (\S+)`)
)

// Findings folds any number of findings into one sentence, with no capital and no full stop.
// Those with one cause are said once, and the cause with the most findings leads.
func Findings(findings []*messages.Finding) string {
	const mostCauses = 3
	causes := causesOf(mergeIntoNotMovable(findings))
	var parts []string
	for _, c := range causes[:min(len(causes), mostCauses)] {
		parts = append(parts, c.String())
	}
	if more := len(causes) - mostCauses; more == 1 {
		parts = append(parts, causes[mostCauses].String())
	} else if more > 1 {
		parts = append(parts, fmt.Sprintf("and %d more reasons", more))
	}
	return strings.Join(parts, "; ")
}

// Rules lists the rules and clauses that objected, each once.
func Rules(findings []*messages.Finding) []string {
	var names []string
	for _, finding := range findings {
		if rule := finding.GetRule(); rule != "" && !slices.Contains(names, rule) {
			names = append(names, rule)
		}
	}
	return names
}

// mergeIntoNotMovable says once what a clause and a rule both find of a point that cannot move.
func mergeIntoNotMovable(findings []*messages.Finding) []*messages.Finding {
	i := slices.IndexFunc(findings, func(f *messages.Finding) bool { return f.GetKind() == "not-movable" })
	if i < 0 {
		return findings
	}
	findings = slices.Clone(findings)
	merged := proto.CloneOf(findings[i])
	findings[i] = merged
	occupied := slices.Contains(merged.GetAttributes(), "Frei=N")
	return slices.DeleteFunc(findings, func(f *messages.Finding) bool {
		switch {
		case f == merged || f.GetElement() != merged.GetElement():
			return false
		case !occupied && f.GetKind() == "conflicting-route" && slices.Contains(merged.GetAttributes(), "ELv=Y"):
			merged.State = cmp.Or(merged.State, f.GetState())
			return true
		}
		return occupied && f.GetKind() == "not-free"
	})
}

// cause is the findings that one sentence can tell.
type cause struct {
	first    *messages.Finding
	holder   string // the route, or the primary, that is in the way
	elements []string
}

func causesOf(findings []*messages.Finding) []*cause {
	var causes []*cause
	byKey := map[[2]string]*cause{}
	for _, finding := range findings {
		by, key := holderOf(finding), [2]string{finding.GetKind(), ""}
		if by != "" {
			key = [2]string{"", by}
		}
		c := byKey[key]
		if c == nil {
			c = &cause{first: finding, holder: by}
			byKey[key], causes = c, append(causes, c)
		}
		if name := finding.GetElement(); "route "+name != by && !slices.Contains(c.elements, name) {
			c.elements = append(c.elements, name)
		}
	}
	slices.SortStableFunc(causes, func(a, b *cause) int { return cmp.Compare(len(b.elements), len(a.elements)) })
	return causes
}

func holderOf(finding *messages.Finding) string {
	kind := finding.GetKind()
	parts := holder.FindStringSubmatch(finding.GetState())
	switch {
	case kind == "conflicting-route" && (finding.GetRule() == "checkDeclaredConflict" || finding.GetRule() == "excludeRoutes"):
		return "route " + finding.GetElement()
	case kind == "conflicting-route" && strings.HasPrefix(finding.GetState(), "the primary"):
		return "the primary"
	case parts == nil, !strings.Contains(kind, "route") && !strings.HasPrefix(kind, "held-") && kind != "through-run-conflict":
		return ""
	case parts[1] != "":
		return "route " + parts[1]
	}
	return parts[2]
}

func (c *cause) String() string {
	text := c.sentence()
	if condition, clause, ok := strings.Cut(c.first.GetRule(), "/"); ok {
		text += " (" + condition + " " + clause + ")"
	}
	return text
}

func (c *cause) sentence() string {
	where := ""
	switch n := len(c.elements); {
	case n == 2:
		where = c.elements[0] + " and " + c.elements[1]
	case n > 2:
		where = fmt.Sprintf("%s and %d more", c.elements[0], n-1)
	case n == 1:
		where = c.elements[0]
	}
	against := c.holder + " is set against it"
	if c.holder == "the primary" {
		against = "the primary has a route set against it"
	} else if strings.Contains(c.holder, " and ") {
		against = "routes" + strings.TrimPrefix(c.holder, "route") + " are set against it"
	}
	switch {
	case c.holder != "" && where == "":
		return against
	case c.holder != "":
		return against + ", at " + where
	case len(c.elements) == 2:
		return Finding(c.first) + ", and likewise " + c.elements[1]
	case len(c.elements) > 2:
		return fmt.Sprintf("%s, and likewise %s and %d more", Finding(c.first), c.elements[1], len(c.elements)-2)
	}
	return Finding(c.first)
}

// Finding words one finding, without its clause.
func Finding(finding *messages.Finding) string {
	kind, state := finding.GetKind(), finding.GetState()
	form := cmp.Or(findingKinds[kind], "@: "+spaced(kind)+"[, $]")
	switch {
	case kind == "not-free" && state == "occupied":
		form = "@ is occupied"
	case kind == "not-free" && state == "occupied though reported free":
		form = "a train that was lost from detection may be in @"
	case kind == "not-free" && state == "occupied though undetected":
		form = "a vehicle may be in @, which has no detection"
	case kind == "not-free":
		form += "[: $]"
	case kind == "not-movable":
		form, state = form+"[: $]", whyNotMovable(finding)
	}
	form = optional.ReplaceAllStringFunc(form, func(part string) string {
		if state == "" {
			return ""
		}
		return part[1 : len(part)-1]
	})
	return strings.NewReplacer("@", finding.GetElement(), "$", state).Replace(form)
}

func whyNotMovable(finding *messages.Finding) string {
	decided := func(attribute string) bool { return slices.Contains(finding.GetAttributes(), attribute) }
	switch {
	case decided("Frei=N"):
		return "it is not free"
	case decided("Usp=Y"):
		return "it is under a single lock"
	case !decided("ELv=Y"):
		return finding.GetState()
	}
	by, how := "a route", ""
	if parts := holder.FindStringSubmatch(finding.GetState()); parts != nil {
		by = cmp.Or(parts[2], "route "+parts[1])
	}
	if parts := lying.FindStringSubmatch(finding.GetState()); parts != nil {
		how = " " + parts[1]
	}
	return by + " locks it" + how
}
