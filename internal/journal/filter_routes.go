package journal

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/messages"
)

// routeNameMarks set off a route's start and goal in its name, as in P2-West2 and 60A.60ZR2.
const routeNameMarks = "-./_> "

// KnowRoute tells the filter of a route's start and goal, which a step that names the route does not give.
func (f *Filter) KnowRoute(route string, ends ...string) {
	if route != "" && sharesAny(f.Names, ends) {
		if f.routes == nil {
			f.routes = map[string]bool{}
		}
		f.routes[route] = true
	}
}

// LearnRoutes is KnowRoute for what a step shows: a signal's consent, or a route asked for by its ends.
func (f *Filter) LearnRoutes(in *messages.Input, outputs []*messages.Output) {
	for _, out := range outputs {
		f.KnowRoute(out.GetConsent().GetRoute(), out.GetConsent().GetElement())
		if reply := out.GetReply(); reply.GetVerb() == in.GetCommand().GetVerb() && reply.GetVerdict() != messages.Verdict_VERDICT_ABORTED {
			f.KnowRoute(reply.GetSubject(), in.GetCommand().GetStart(), in.GetCommand().GetGoal())
		}
	}
}

// mentions tells whether a step is about one of the filter's names: by that name, by a route
// that starts or ends there, or as the primary's verdict on such a command. Steps must come in order.
func (f *Filter) mentions(in *messages.Input, outputs []*messages.Output) bool {
	f.LearnRoutes(in, outputs)
	names := NamesOf(in, outputs)
	mentions := sharesAny(f.Names, names) || slices.ContainsFunc(names, func(name string) bool { return f.routes[name] }) ||
		slices.ContainsFunc(routesOf(in, outputs), f.isNamedAfterAnEnd)
	if in.GetCommand() != nil {
		const remembered = 1000 // a verdict follows its command within seconds
		if f.lastCommand = mentions; mentions && in.GetId() != "" {
			f.commands = append(f.commands[max(0, len(f.commands)-remembered):], in.GetId())
		} else {
			f.commands = slices.DeleteFunc(f.commands, func(id string) bool { return id == in.GetId() })
		}
	}
	if verdict := in.GetPrimaryVerdict(); verdict != nil {
		return mentions || verdict.GetCommandId() == "" && f.lastCommand || slices.Contains(f.commands, verdict.GetCommandId())
	}
	return mentions
}

func routesOf(in *messages.Input, outputs []*messages.Output) []string {
	routes := []string{in.GetCommand().GetRoute()}
	for _, out := range outputs {
		routes = append(routes, out.GetConsent().GetRoute())
		if out.GetReply().GetVerb().TakesRoute() {
			routes = append(routes, out.GetReply().GetSubject())
		}
	}
	return routes
}

func (f *Filter) isNamedAfterAnEnd(route string) bool {
	return slices.ContainsFunc(f.Names, func(name string) bool { return NamedAfter(route, name) })
}

// NamedAfter tells whether a route's name begins or ends with an element's.
func NamedAfter(route, element string) bool {
	after, starts := strings.CutPrefix(route, element)
	before, ends := strings.CutSuffix(route, element)
	return starts && strings.TrimLeft(after, routeNameMarks) != after || ends && strings.TrimRight(before, routeNameMarks) != before
}

func sharesAny(wanted, found []string) bool {
	return slices.ContainsFunc(found, func(word string) bool { return slices.Contains(wanted, word) })
}
