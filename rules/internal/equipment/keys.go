package equipment

import (
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var keyHeld = Test("holds its key", func(k facts.Keeping) bool { return k.Key() == facts.KeyHeld })

func provedPoint(p *Proof) facts.Element { return p.Point }

// provedPosition is how a hand point lies while its key is held.
func provedPosition(point facts.Element) facts.Position {
	return facts.Decision(point.Node().KeyLock.Equipment.Proves, point.Node())
}

// unreported are the states of a point that nobody has reported, or that were forgotten. A contradictory report is not among them.
func unreported(point facts.Element) facts.Groups {
	record := point.Record()
	if record.Reported.Stale {
		return 0
	}
	return point.Undefined() & (^record.Heard | record.Forgotten)
}

// listedLocks are those that a route needs as a whole. Once a train is in it, one that proves a point goes with that point.
func listedLocks(s *SetRoute) []*facts.Node {
	if len(s.Route.KeyLocks) == 0 || s.Arrived() {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(s.Route.KeyLocks), func(lock *facts.Node) bool { return !s.Untouched() && len(lock.Equipment.Proves) > 0 })
}

var keyRules = []Definition{
	RuleIn(Deriving, "relyOnKey", "A route needs the key of a hand point for as long as it holds the point as the key does.", func(r *Rule) {
		site := When(r, siteFor(facts.KindKeyLock))
		c := When(r, ClaimAt("is on that point", site, siteOf), Relate("needs it as the key holds it", site, func(c *Claim, s *Site) bool { return c.Position == provedPosition(s.At) }))
		r.Then(func(f *Firing) { rely(f, c.Get(f).Route, site.Get(f).Equipment.Node()) })
	}),

	RuleIn(Deriving, "relyOnListedKey", "It also needs the keys that the station lists for it.", func(r *Rule) {
		route := When(r, Test("lists key locks", func(s *SetRoute) bool { return len(listedLocks(s)) > 0 }))
		r.Then(func(f *Firing) { rely(f, route.Get(f), listedLocks(route.Get(f))...) })
	}),

	RuleIn(Updating, "beginProof", "A key that is held proves its hand points.", func(r *Rule) {
		site := When(r, siteFor(facts.KindKeyLock))
		When(r, Is[facts.Keeping]("is the lock", site, equipmentOf), keyHeld)
		Not(r, Equal("is of that point", provedPoint, site, siteOf))
		r.Then(func(f *Firing) { f.Insert(&Proof{Lock: site.Get(f).Equipment, Point: site.Get(f).At}) })
	}),

	RuleIn(Updating, "proveByKey", "Such a point lies as the key holds it, unless it reports otherwise itself.", func(r *Rule) {
		r.Salience(Late)
		proof := When[*Proof](r)
		point := When(r, Is[facts.Moving]("is that point", proof, provedPoint), Test("has not reported", func(p facts.Moving) bool { return unreported(p) != 0 }))
		r.Then(func(f *Firing) {
			p, source := point.Modify(f), proof.Get(f).Lock.Record().Reporter(facts.PositionGroup)
			proved := facts.State{Position: provedPosition(p), SingleLock: facts.Unlocked, Interlock: facts.Released, Interdiction: facts.Unblocked}
			for _, group := range []facts.Groups{facts.PositionGroup, facts.SingleLockGroup, facts.InterlockGroup, facts.InterdictionGroup} {
				if unreported(p)&group != 0 {
					p.Record().Take(group, proved, source)
				}
			}
		})
	}),

	RuleIn(Updating, "endProof", "Once the key is not held, nothing is known of the point's position.", func(r *Rule) {
		proof := When[*Proof](r)
		When(r, Is[facts.Keeping]("is the lock", proof, func(p *Proof) facts.Element { return p.Lock }), Negate(keyHeld))
		point := When(r, Is[facts.Moving]("is that point", proof, provedPoint))
		r.Then(func(f *Firing) {
			point.Modify(f).Record().Forget(facts.PositionGroup)
			proof.Retract(f)
		})
	}),

	RuleIn(Deriving, "hinderHandPoint", "Tappet lets no drive move a hand point.", func(r *Rule) {
		wanted := When(r, Test("is of a hand point", func(n *Need) bool { return n.Point.Node().KeyLock != nil }))
		r.Then(func(f *Firing) {
			m := wanted.Get(f).Move
			f.InsertLogical(&Hindrance{Move: m, Subject: NameOf(m.Point), Kind: "worked-by-hand", State: "under the key in " + m.Point.Node().KeyLock.Name, Rule: f.Rule()})
		})
	}),

	RuleIn(Watching, "watchTakenKey", "A key must not come out unless it was released.", func(r *Rule) {
		n := When(r, Reports(facts.PositionGroup), Test("says that a key is out", func(n *Notification) bool { return n.States.Key == facts.KeyOut }))
		lock := When(r, ReportedOn[facts.Keeping](n), keyHeld)
		r.Then(func(f *Firing) {
			cause := Event(NameOf(lock.Get(f)), KeyNotHeld, "its key came out with no release")
			cause.AtOnce, cause.Firm = true, true
			f.Insert(cause)
		})
	}),
}
