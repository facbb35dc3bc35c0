package vocabulary

import (
	"cmp"
	"slices"
	"strings"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// MarkAll leaves a token with no role on each node. The first is left last, so its rules fire first.
func MarkAll(f *Firing, command Owned, nodes []*facts.Node) {
	for i := len(nodes) - 1; i >= 0; i-- {
		Mark(f, command, facts.Use{Element: DeskOf(f).Of(nodes[i]), Step: i})
	}
}

// LastAbort lets a confirmation that comes too late be told why. There is one.
type lastAbort struct{ Route *facts.Route }

// The words about confirmation.
var (
	IsPending = Test("is pending", func(q *Request) bool { return q.Verdict == Pending })
	Barring   = Test("cannot be waived", func(f *facts.Finding) bool { return !f.Waivable })
)

// Confirmed matches a command in the step of its confirmation.
func Confirmed(verb messages.Verb) Cond[*Request] {
	return Test("is a confirmed "+verb.Word(), func(q *Request) bool { return q.Verb == verb && q.Verdict == Accepted })
}

// AwaitConfirmation makes a command pending.
func AwaitConfirmation(f *Firing, q *Request) {
	q.Verdict, q.Deadline = Pending, After(f, TimesOf(f).Confirm)
}

// RouteOfRequest is the route that a command names.
func RouteOfRequest(q *Request) *facts.Route { return q.Route }

// longestText bounds what an input's names can make the channel keep or repeat.
const longestText = 256

// Clip shortens a text from outside to the limit.
func Clip(text string) string {
	if len(text) <= longestText {
		return text
	}
	return strings.ToValidUTF8(text[:longestText], "") + "…"
}

// UnknownElement says that a name is not known, with a hint.
func (p *Plant) UnknownElement(name string) string {
	return "no such element" + p.Suggestion(name, p.elementNames())
}

// Suggestion uses a comma, since a semicolon sets off findings.
func (p *Plant) Suggestion(name string, known []string) string {
	return strings.Replace(p.Suggest(name, known), ";", ",", 1)
}

// Request is a command at work, and what the paper calls its collector.
type request struct {
	facts.Ticket
	ID       string
	Verb     messages.Verb
	Subject  string
	Element  facts.Element  // nil unless the verb takes one and the name is known
	Route    *facts.Route   // likewise
	ByEnds   bool           // the route was given by start and goal
	Position facts.Position // for a throw
	Hint     string         // why the subject is unknown
	Silent   bool           // advice asked, so the primary owes no verdict on it

	// For a request that a rule makes in the name of the primary.
	Holder   Holder
	Followed bool          // a signal's clearing stands for it
	Passes   []*facts.Node // the signals of its way, the start first
	Lenient  bool          // what has never reported is no reason to refuse
	Trusting bool          // the primary's reports of use are taken to be of this very route
	MayWait  bool          // if it is refused, late reports may yet mend that
	Rests    bool
	OnSight  bool

	RefusedWhenOccupied bool // by the practice

	Verdict  messages.Verdict
	Answered bool
	Deadline time.Time // for its confirmation; after that, for what was confirmed
}

// Names tells whether the command means a route. Start and goal mean a detour as well.
func (q *Request) Names(route *facts.Route) bool {
	return q.Route == route || q.ByEnds && q.Route != nil && q.Route.Start == route.Start && q.Route.Goal == route.Goal
}

// The verdicts.
const (
	Accepted = messages.Verdict_VERDICT_ACCEPTED
	Rejected = messages.Verdict_VERDICT_REJECTED
	Pending  = messages.Verdict_VERDICT_PENDING
	Aborted  = messages.Verdict_VERDICT_ABORTED
	Answered = messages.Verdict_VERDICT_ANSWERED
)

// The words about commands.
var (
	Undecided  = Test("has no verdict", func(q *Request) bool { return q.Verdict == 0 })
	Unanswered = Test("has a verdict to send", func(q *Request) bool { return q.Verdict != 0 && !q.Answered })
	HasRoute   = Test("names a known route", func(q *Request) bool { return q.Route != nil })
)

// Asks matches a command with one of the verbs and no verdict yet.
func Asks(verbs ...messages.Verb) Cond[*Request] {
	words := make([]string, len(verbs))
	for i, verb := range verbs {
		words[i] = verb.Word()
	}
	return And(Undecided, Test("is "+strings.Join(words, " or "), func(q *Request) bool { return slices.Contains(verbs, q.Verb) }))
}

// AddressedBy matches the element that a command names.
func AddressedBy[T any](command Var[*Request]) Cond[T] {
	return Is[T]("is named by the command", command, func(q *Request) facts.Element { return q.Element })
}

// Object makes a finding against a command.
func Object(f *Firing, command Owned, subject, kind, state string) {
	f.Insert(&facts.Finding{Ticket: command.Owner(), Subject: subject, Kind: kind, State: state, Rule: f.Rule()})
}

// FindingOn is a finding about a token's element.
func FindingOn(f *Firing, token *facts.Token, kind, state string) *facts.Finding {
	return &facts.Finding{Ticket: token.Ticket, Step: token.Step, Subject: NameOf(token.Element), Kind: kind, State: state, Rule: f.Rule()}
}

// Reply is the answer to the command, as it stands.
func (q *Request) Reply(findings []*facts.Finding) *messages.Reply {
	return &messages.Reply{Id: q.ID, Verb: q.Verb, Subject: q.Subject, Verdict: q.Verdict, Findings: ListFindings(findings)}
}

// ListFindings puts findings in running order. Of those that one rule made about one
// name it keeps the fullest: a route may meet an element twice, or a section of its name.
func ListFindings(findings []*facts.Finding) (listed []*messages.Finding) {
	told := map[[3]string]*messages.Finding{}
	byStep := func(a, b *facts.Finding) int { return cmp.Compare(a.Step, b.Step) }
	for _, found := range slices.SortedStableFunc(slices.Values(findings), byStep) {
		key := [...]string{found.Subject, found.Kind, found.Rule}
		if told[key] == nil {
			told[key] = &messages.Finding{Element: found.Subject, Kind: found.Kind, Rule: found.Rule}
			listed = append(listed, told[key])
		}
		if len(found.State) >= len(told[key].GetState()) {
			told[key].State, told[key].Attributes = found.State, slices.Clone(found.Attributes)
		}
	}
	return listed
}

// InRunningOrder sorts tokens as a train meets them.
func InRunningOrder(tokens []*facts.Token) []*facts.Token {
	return slices.SortedStableFunc(slices.Values(tokens), func(a, b *facts.Token) int { return cmp.Compare(a.Step, b.Step) })
}

// AsksAdvice tells the commands that the advice room answers, on a working memory of its own.
func AsksAdvice(in *messages.Input) bool {
	verb := in.GetCommand().GetVerb()
	return verb == messages.Verb_VERB_TRAIN || verb == messages.Verb_VERB_COLLISIONS || verb == messages.Verb_VERB_OFFERS
}

// Submit makes a request of a rule's own. It is decided like any other, and gets no reply.
func Submit(f *Firing, q Request) {
	q.Ticket, q.Subject, q.Silent, q.Answered = DeskOf(f).NextTicket(), q.Route.Name, true, true
	f.Insert(&q)
}

// Sentence is one line of a status display.
type sentence struct {
	facts.Ticket
	Text string
}

// Tell adds sentences to a status display.
func Tell(f *Firing, command Owned, sentences ...string) {
	for _, text := range sentences {
		f.Insert(&Sentence{command.Owner(), text})
	}
}

// ZonesOf lists where vehicles on a node are recorded: its sections, or itself if it is one or is plain track.
func ZonesOf(node *facts.Node) []*facts.Node {
	if node.Kind == facts.KindSection || node.Kind == facts.KindPlainTrack {
		return []*facts.Node{node}
	}
	return node.Sections
}
