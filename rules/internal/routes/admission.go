package routes

import (
	"slices"
	"strings"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// assessment is what a ZPZ condition says of one token.
type assessment struct {
	facts.Ticket
	Token     *facts.Token
	Situation Situation
	Admitted  bool
	Holders   string // the routes that hold the element
	Going     bool   // each is about to release it
	Queued    bool   // each has a train in it, or is from the same signal
}

// admission is the positive evidence that ZPZ passed.
type admission struct{ facts.Ticket }

var (
	tokenHolds = Test("is on what the route would hold", func(t *facts.Token) bool { return t.Role != facts.RoleFlankSpace })

	zpzFor = [...]Question{facts.RoleRoute: ZPZRoute, facts.RoleOverlap: ZPZOverlap, facts.RoleFlank: ZPZFlank}
)

// judgeable tells whether an element can be put to a condition.
func judgeable(e facts.Element, q *Request) bool {
	return e.Undefined() == 0 || q.Lenient && !InDoubt(e)
}

func notReplacedBy(command Var[*Request]) Cond[*SetRoute] {
	return Relate("is not replaced by the command", command, func(s *SetRoute, q *Request) bool { return !replaces(q, s) })
}

func assessedToken(a *assessment) *facts.Token { return a.Token }

var admissionRules = []Definition{
	RuleIn(Checking, "assess", "Each defined element is put to the ZPZ condition of its role.", func(r *Rule) {
		command := When(r, asksAdmission)
		token := When(r, Of[*facts.Token](command), tokenHolds)
		When(r, MarkedBy[facts.Element](token), Relate("is defined", command, judgeable))
		claims := CollectGroup(r, "the claims of other routes", func(g *Rule) Var[*Claim] {
			c := When(g, onMarked(token), Holding)
			When(g, HolderOf(c), notReplacedBy(command), Relate("is not a false clearing that is over", command, func(s *SetRoute, q *Request) bool { return !q.Followed || !s.Retracted() }), Relate2("does not merely rest at proceed", command, c, func(s *SetRoute, q *Request, c *Claim) bool {
				return !q.Rests && !s.Rests || c.Element.Node().Kind.Groups()&facts.InterlockGroup != 0 || c.Role == facts.RoleFlank
			}))
			return c
		})
		r.Then(func(f *Firing) {
			q, t, held := command.Get(f), token.Get(f), claims.Get(f)
			s := zpzSituation(q, t.Use, held)
			f.Insert(&assessment{t.Ticket, t, s, DeskOf(f).Conditions.Admits(zpzFor[t.Role], s), holders(held), going(f, q, held), queued(q, held)})
		})
	}),

	RuleIn(Checking, "checkZPZ", "Each clause that an element fails is a finding.", func(r *Rule) {
		failed := When(r, Test("is negative", func(a *assessment) bool { return !a.Admitted }))
		r.Then(func(f *Firing) {
			a := failed.Get(f)
			for _, refused := range DeskOf(f).Conditions.Refusals(zpzFor[a.Token.Role], a.Situation) {
				finding := FindingOn(f, a.Token, refused.Reason, describeHolding(a))
				finding.Rule, finding.Attributes = refused.Clause, refused.Attributes
				f.Insert(finding)
			}
		})
	}),

	RuleIn(Checking, "checkNotSet", "A route that is set cannot be set again.", func(r *Rule) {
		command := When(r, asksAdmission)
		route := When(r, Equal("is the same route", func(s *SetRoute) *facts.Route { return s.Route }, command, RouteOfRequest), notReplacedBy(command),
			Relate("is not one that the next train may follow", command, func(s *SetRoute, q *Request) bool {
				return s.Untouched() || !q.Followed && !q.Lenient && !s.Custom.FollowingTrains && !s.Custom.Standing
			}))
		r.Then(func(f *Firing) {
			Object(f, command.Get(f), command.Get(f).Subject, "already-set", route.Get(f).State())
		})
	}),

	RuleIn(Checking, "checkOccupiedTrack", "Where the practice says so, a route into an occupied track is refused, and does not wait.", func(r *Rule) {
		command := When(r, asksAdmission, Test("is refused rather than kept waiting", func(q *Request) bool { return q.RefusedWhenOccupied }))
		token := When(r, Of[*facts.Token](command), TokenOnRoute)
		section := When(r, MarkedBy[facts.Monitoring](token), Occupied)
		r.Then(func(f *Firing) { f.Insert(FindingOn(f, token.Get(f), KindNotFree, WhyOccupied(section.Get(f)))) })
	}),

	RuleIn(Checking, "checkContradiction", "A route cannot need one element in two ways.", func(r *Rule) {
		token := When(r, Test("is for flank protection or a position", func(t *facts.Token) bool { return t.Role == facts.RoleFlank || t.Position.IsEnd() }))
		When(r, Of[*Request](token), asksAdmission)
		Exists(r, Of[*facts.Token](token), Relate("needs it the other way", token, func(other, t *facts.Token) bool {
			return other.Element == t.Element && Opposed(other.Use, t.Use)
		}))
		r.Then(func(f *Firing) { f.Insert(FindingOn(f, token.Get(f), "contradictory", "needed both ways")) })
	}),

	RuleIn(Checking, "checkNotThrown", "A route cannot have a point that is being thrown the other way.", func(r *Rule) {
		command := When(r, asksAdmission)
		Where(r, command, Test("is not the primary's", func(q *Request) bool { return !q.Followed }))
		token := When(r, Of[*facts.Token](command), TokenPositions)
		When(r, Relate("is the other way", token, func(o *ThrowOrder, t *facts.Token) bool {
			return o.Point == t.Element && o.Position != t.Position
		}), Test("is under way", func(o *ThrowOrder) bool { return !o.Overdue }))
		r.Then(func(f *Firing) { f.Insert(FindingOn(f, token.Get(f), "being-thrown", "")) })
	}),

	RuleIn(Deciding, "admit", "ZPZ is positive if the walks arrived, every element passed, and nothing was found.", func(r *Rule) {
		command := When(r, asksAdmission)
		When(r, Of[*Arrival](command), routeWalked)
		Not(r, Of[*facts.Movement](command))
		Not(r, Of[*facts.Finding](command))
		ForAllGroup(r, "every element passed", func(each, must *Rule) {
			token := When(each, Of[*facts.Token](command), tokenHolds)
			When(must, Refers("is of the token", assessedToken, token), Test("is positive", func(a *assessment) bool { return a.Admitted }))
		})
		r.Then(func(f *Firing) { f.Insert(&admission{command.Get(f).Ticket}) })
	}),

	RuleIn(Deciding, "acceptCheck", "A positive check is accepted, and reserves nothing.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_CHECK))
		Exists(r, Of[*admission](command))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = Accepted })
	}),
}

func holders(claims []*Claim) string {
	var names []string
	for _, c := range claims {
		if !slices.Contains(names, c.Route.Route.Name) {
			names = append(names, c.Route.Route.Name)
		}
	}
	return strings.Join(names, " and ")
}

// describeHolding is the state that a refusal names: how the element lies, and who holds it.
func describeHolding(a *assessment) string {
	var words []string
	if point, ok := a.Token.Element.(facts.Moving); ok {
		words = append(words, "lies "+PositionWord(point))
	}
	if a.Holders != "" {
		words = append(words, "held for "+a.Holders)
	} else if a.Situation&(FWELb|DWELb|FLELb|ELv) != 0 {
		words = append(words, "held by the primary")
	}
	return strings.Join(words, " and ")
}
