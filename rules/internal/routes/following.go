package routes

import (
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// clearance is a signal that has cleared, until its request is made.
type clearance struct {
	Signal facts.Element
	Again  bool // it was judged once already
}

func clearedSignal(c *clearance) facts.Element { return c.Signal }

var (
	isFollowed = Test("is followed", func(w *Working) bool { return w.Followed })
	ofPrimary  = Test("is made for the primary", func(q *Request) bool { return q.Holder == ByPrimary })
	failed     = Test("is negative", func(a *assessment) bool { return !a.Admitted })
	retryDue   = And(Test("is to be judged again", func(s *SetRoute) bool { return !s.RetryAt.IsZero() }),
		Due("has waited for late reports", func(s *SetRoute) time.Time { return s.RetryAt }))
)

// lookAgain has a followed route judged once more if it was refused or has facing points: a report may be late.
func lookAgain(f *Firing, q *Request, route *SetRoute) {
	if q.MayWait && q.Followed && (route.Holder == ByPrimary || len(q.Route.Decisions) > 0 || q.Route.Goal.Kind.Moves()) {
		route.RetryAt = After(f, TimesOf(f).Grace)
	}
}

// going tells whether all that holds an element is about to release it, so that a command may have raced the report.
func going(f *Firing, q *Request, claims []*Claim) bool {
	if q.Holder != ByPrimary || len(claims) == 0 {
		return false
	}
	soon := After(f, TimesOf(f).Grace)
	return !slices.ContainsFunc(claims, func(c *Claim) bool {
		switch s := c.Route; {
		case s.Cancelling:
			return s.ReleaseAt.After(soon)
		case c.Stage == facts.StageOverlap:
			return !s.Arrived() || s.OverlapAt.After(soon)
		default:
			return c.Stage >= s.Head-1 && s.Head < s.Sections
		}
	})
}

// queued tells whether the primary may have stored a request behind all that holds an element.
func queued(q *Request, claims []*Claim) bool {
	return len(claims) > 0 && !slices.ContainsFunc(claims, func(c *Claim) bool { return !c.Route.Entered && c.Route.Route.Start != q.Route.Start })
}

// refuse holds a route that Tappet has refused, for the primary alone.
func refuse(f *Firing, h holding, findings []*facts.Finding, contested bool) *SetRoute {
	h.command.Modify(f).Verdict = Rejected
	route := h.hold(f, ByPrimary)
	route.Barred, route.Refusal, route.Contested = "refused", CopiesOf(findings), contested
	return route
}

func retry(f *Firing, route *SetRoute) {
	route.RetryAt, route.Contested = time.Time{}, false
	if route.Followed {
		f.Insert(&clearance{Signal: DeskOf(f).Of(route.Route.Start), Again: true})
	} else {
		Submit(f, Request{Verb: messages.Verb_VERB_ROUTE, Route: route.Route, Holder: ByPrimary, Lenient: route.Lenient, Trusting: route.Lenient})
	}
}

func objectionsTo(r *Rule, command Var[*Request]) Var[[]*facts.Finding] {
	return Collect(r, Of[*facts.Finding](command))
}

var followingRules = []Definition{
	RuleIn(Watching, "noticeClearing", "A followed signal that clears stands for the primary's request.", func(r *Rule) {
		n := When(r, Reports(facts.AspectGroup), Test("says a proceed aspect", func(n *Notification) bool { return n.States.Aspect.Permits() }))
		signal := When(r, ReportedOn[facts.AnySignal](n), Relate("showed another", n, func(s facts.AnySignal, n *Notification) bool { return s.Aspect() != n.States.Aspect }))
		Exists(r, WorkingOf(signal), isFollowed)
		r.Then(func(f *Firing) { f.Insert(&clearance{Signal: signal.Get(f)}) })
	}),

	RuleIn(Walking, "serveClearing", "A signal that a set route is to clear asks for nothing more.", func(r *Rule) {
		r.Salience(Early)
		cleared := When[*clearance](r)
		c := When(r, ClaimAt("is on the signal", cleared, clearedSignal), Clearing, Test("is not spent", func(c *Claim) bool { return !c.Spent }))
		When(r, HolderOf(c), Relate("was not asked for by that signal, and is not barred", c, func(s *SetRoute, c *Claim) bool {
			return s.Holder == ByOperator && !s.Cancelling || s.Barred == "" && (!s.Followed || c.Step > 1)
		}))
		r.Then(func(f *Firing) { cleared.Retract(f) })
	}),

	RuleIn(Walking, "followClearing", "Any other asks for the way along the detected points.", func(r *Rule) {
		cleared := When[*clearance](r)
		signal := When(r, Is[facts.AnySignal]("is that signal", cleared, clearedSignal), ShowsAspect)
		r.Then(func(f *Firing) { requestWay(f, signal.Get(f), !cleared.Get(f).Again) })
	}),

	RuleIn(Walking, "dropClearing", "A clearing asks once, and not at all if its signal is back at stop.", func(r *Rule) {
		r.Salience(Last)
		cleared := When[*clearance](r)
		r.Then(func(f *Firing) { cleared.Retract(f) })
	}),

	RuleIn(Progressing, "followReplacement", "A followed signal that returns to stop with no train stands for a cancel.", func(r *Rule) {
		r.Salience(Last)
		route := When(r, Test("is followed, and has no train", func(s *SetRoute) bool { return s.Followed && s.Untouched() && !s.Cancelling }))
		When(r, ClaimedBy[facts.AnySignal](When(r, ClaimOf(route), Clearing, Test("is its start", func(c *Claim) bool { return c.Step == 1 }))), showsNone)
		r.Then(func(f *Firing) { submitCancel(f, route.Get(f)) })
	}),

	RuleIn(Deciding, "keepStored", "While Tappet follows, a route that the primary accepts behind another is only stored. Its signal will tell.", func(r *Rule) {
		r.Salience(Early)
		command := When(r, asksRoute, ofPrimary, Test("was accepted by a followed primary", func(q *Request) bool { return q.Lenient && !q.Followed }))
		Exists(r, Of[*assessment](command), failed)
		Not(r, Of[*assessment](command), failed, Test("is not only behind another route", func(a *assessment) bool { return !a.Queued }))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = Rejected })
	}),

	RuleIn(Deciding, "holdClearedRoute", "A way that the primary has cleared is real, and is held though Tappet refuses it.", func(r *Rule) {
		command := When(r, asksRoute, Test("stands for a clearing", func(q *Request) bool { return q.Followed }))
		Not(r, Of[*admission](command))
		Exists(r, Of[*facts.Finding](command))
		findings, h := objectionsTo(r, command), toHold(r, command)
		contested := Collect(r, Of[*assessment](command), failed, Test("names another route", func(a *assessment) bool { return a.Holders != "" }))
		r.Then(func(f *Firing) {
			lookAgain(f, command.Get(f), refuse(f, h, findings.Get(f), command.Get(f).MayWait && len(contested.Get(f)) > 0))
		})
	}),

	RuleIn(Deciding, "holdRacingRoute", "A route that the primary accepted, and whose way is about to be freed, is held and judged again.", func(r *Rule) {
		command := When(r, asksRoute, ofPrimary, Test("may have raced a report", func(q *Request) bool { return q.MayWait && !q.Followed }))
		Exists(r, Of[*assessment](command), failed)
		Not(r, Of[*assessment](command), failed, Test("is not about to change", func(a *assessment) bool { return !a.Going }))
		findings, h := objectionsTo(r, command), toHold(r, command)
		r.Then(func(f *Firing) { refuse(f, h, findings.Get(f), true).RetryAt = After(f, TimesOf(f).Grace) })
	}),

	RuleIn(Deciding, "watchRepeatedRoute", "It is dangerous if the primary accepts a route that is set and unused. It is held already.", func(r *Rule) {
		command := When(r, asksRoute, ofPrimary, Test("stands for a verdict", func(q *Request) bool { return !q.Followed }))
		route := When(r, namedRoute(command), notReplacedBy(command), Test("has no train in it, and is to stay", func(s *SetRoute) bool { return s.Untouched() && !s.Cancelling }))
		findings := objectionsTo(r, command)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict = Rejected
			route.Modify(f).IdleAt = time.Time{} // it awaits a train again, and does not go by time
			RefusalAccepted(f, q.Subject, "route "+q.Subject, CopiesOf(findings.Get(f)))
		})
	}),

	RuleIn(Deciding, "holdForPrimary", "Any other that the primary accepted against Tappet is dangerous, gets no consent, and is held until it has gone.", func(r *Rule) {
		command := When(r, asksRoute, ofPrimary)
		Not(r, Of[*admission](command))
		Exists(r, Of[*facts.Finding](command))
		findings, h := objectionsTo(r, command), toHold(r, command)
		r.Then(func(f *Firing) {
			route := refuse(f, h, findings.Get(f), false)
			RefusalAccepted(f, route.Route.Name, "route "+route.Route.Name, route.Refusal)
		})
	}),

	RuleIn(Releasing, "retryWhenFreed", "A refused route is judged again as soon as no other stands in its way.", func(r *Rule) {
		r.Salience(Last)
		route := When(r, Test("is contested, and has no train", func(s *SetRoute) bool { return s.Contested && s.Untouched() && !s.Cancelling }))
		NotGroup(r, "another route is in its way", func(g *Rule) {
			own := When(g, ClaimOf(route), Holding)
			When(g, ClaimAt("is on the same element", own, ClaimedElement), Holding, Relate("is in its way", own, func(other, c *Claim) bool {
				return other.Route != c.Route && (Opposed(other.Use, c.Use) || c.Role == facts.RoleRoute && other.Obstructs(c.Route.Route, c.Use) ||
					other.Role == facts.RoleRoute && c.Obstructs(other.Route.Route, other.Use))
			}))
		})
		r.Then(func(f *Firing) { retry(f, route.Modify(f)) })
	}),

	RuleIn(Releasing, "retryAfterGrace", "It is judged for the last time when the grace time is over, unless its aspect is in order.", func(r *Rule) {
		r.Salience(Last)
		route := When(r, retryDue, Test("has no train", func(s *SetRoute) bool { return s.Untouched() && !s.Cancelling }))
		NotGroup(r, "its way is known, and its aspect in order", func(g *Rule) {
			Where(g, route, Test("is followed to a goal", func(s *SetRoute) bool { return s.Followed && !s.Route.Goal.Kind.Moves() }))
			Exists(g, Equal("is for its start", func(w *Warrant) *facts.Node { return w.Signal.Node() }, route, func(s *SetRoute) *facts.Node { return s.Route.Start }))
		})
		r.Then(func(f *Firing) { retry(f, route.Modify(f)) })
	}),

	RuleIn(Tidying, "settleWay", "After that a followed way stands, and its points must stay.", func(r *Rule) {
		route := When(r, retryDue)
		r.Then(func(f *Firing) { route.Modify(f).RetryAt = time.Time{} })
	}),

	RuleIn(Alarming, "watchUnmendedRace", "A raced route that a train has entered while Tappet still refuses it is dangerous.", func(r *Rule) {
		route := When(r, retryDue, Test("was accepted by the primary alone", func(s *SetRoute) bool { return s.Holder == ByPrimary && !s.Followed }))
		r.Then(func(f *Firing) {
			s := route.Modify(f)
			s.RetryAt = time.Time{}
			RefusalAccepted(f, s.Route.Name, "route "+s.Route.Name, s.Refusal)
		})
	}),
}
