package routes

import (
	"cmp"
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var carryingRules = []Definition{
	RuleIn(Deciding, "holdCarriedRoute", "A route from before a change is held without admission. Only one that is the same, and unused, may be cleared again.", func(r *Rule) {
		r.Salience(Early + 1)
		command := When(r, asksRoute)
		carrying := When(r, Of[*Carrying](command))
		Not(r, Of[*facts.Movement](command))
		h := toHold(r, command)
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = Accepted
			carrying.Modify(f).Whole = holdAgain(f, h, carrying.Get(f).Former)
		})
	}),
}

// holdAgain reports false if the route no longer runs over all that it did.
func holdAgain(f *Firing, h holding, former *FormerRoute) (whole bool) {
	tokens := h.tokens.Get(f)
	same, whole := compare(DeskOf(f).Plant, former, tokens)
	for _, token := range tokens {
		if old := formerClaim(former, token.Use); old != nil && old.Waived.IsEnd() {
			f.Modify(token)
			token.Position = facts.PositionUndefined
		}
	}
	holder := ByTappet // a subsidiary signal's time is over
	if former.Holder == ByPrimary {
		holder = ByPrimary
	}
	route, claims := h.holdWithClaims(f, holder)
	f.Modify(route)
	route.Followed, route.OnSight, route.Locked, route.Cleared, route.Shown = former.Followed, former.OnSight, former.Locked, true, former.Shown
	route.Entered, route.Moved, route.IdleAt = former.Entered, former.Moved, former.IdleAt
	route.Barred, route.Cancelling, route.ReleaseAt = former.Barred, former.Cancelling, former.ReleaseAt
	if !same || former.Entered || former.Holder != ByTappet {
		route.Barred = cmp.Or(route.Barred, CarriedOver)
	}
	switch {
	case former.Entered && route.Sections == former.Sections && whole:
		resume(f, route, claims, former)
	case former.Entered: // nothing says where its train is, so it takes an emergency release
		route.Moved = true
	case former.Followed && !former.Cancelling: // until its signal reports again, and asks for it anew
		Cancel(f, route, CarriedOver, TimesOf(f).Approach)
	}
	return whole
}

// resume lets the train go on releasing the route from where it was.
func resume(f *Firing, route *SetRoute, claims []*Claim, former *FormerRoute) {
	route.Released, route.OverlapReleased, route.OverlapAt = former.Released, former.OverlapReleased, former.OverlapAt
	route.Head = min(former.Released, route.Sections)
	for _, c := range claims {
		if old := formerClaim(former, c.Use); old != nil {
			f.Modify(c)
			c.Progress, c.StandsAt, c.Spent = old.Progress, old.StandsAt, old.Spent
		}
		if c.Progress >= Reached {
			route.Head = max(route.Head, c.Stage+1)
		}
	}
}

func isOn(old FormerClaim, element facts.Element) bool {
	return old.Element == NameOf(element) && old.IsSection == IsSection(element)
}

func formerClaim(former *FormerRoute, use facts.Use) *FormerClaim {
	i := slices.IndexFunc(former.Claims, func(old FormerClaim) bool {
		return isOn(old, use.Element) && old.Role == use.Role && old.Stage == use.Stage
	})
	if i < 0 {
		return nil
	}
	return &former.Claims[i]
}

// compare sets a route's former claims beside its tokens. A name that the station no longer has may only have been changed.
func compare(p *Plant, former *FormerRoute, tokens []*facts.Token) (same, whole bool) {
	same, whole = len(tokens) == len(former.Claims), true
	for _, old := range former.Claims {
		if p.ByName[old.Element] == nil || slices.ContainsFunc(tokens, func(t *facts.Token) bool {
			return isOn(old, t.Element) && t.Role == old.Role && t.Position == cmp.Or(old.Position, old.Waived)
		}) {
			continue
		}
		same = false
		whole = whole && (old.Role != facts.RoleRoute || old.IsSection)
	}
	return same, whole
}
