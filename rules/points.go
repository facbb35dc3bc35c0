package rules

import (
	"strings"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// move is a point and the position that it should reach.
type move struct {
	Point    facts.Element
	Position facts.Position
}

func (m move) moveOf() move { return m }

// concerns tells whether the move is that of a point, or of its coupled partner.
func (m move) concerns(point facts.Element, position facts.Position) bool {
	own, other := facts.Setting{Node: m.Point.Node(), Position: m.Position}, facts.Setting{Node: point.Node(), Position: position}
	return own == other || own == other.Partner()
}

// All but overdue last as long as they are true.
type (
	// need is a move that a route or a throw command wants.
	need struct{ move }

	// moveCheck is what a moving condition (UMBP) says of a need.
	moveCheck struct {
		move
		About     facts.Element // the point, or a fouling section
		Condition condition
		Situation situation
		Admitted  bool
	}

	// movable is the positive evidence that a point passed its moving conditions.
	movable struct{ move }

	// hindrance says why a point may not move.
	hindrance struct {
		move
		Subject, Kind, State, Rule string
		Attributes                 string
	}

	// overdue is a move that did not end in time.
	overdue struct{ move }
)

func (h *hindrance) finding() *facts.Finding {
	return &facts.Finding{Subject: h.Subject, Kind: h.Kind, State: h.State, Rule: h.Rule, Attributes: strings.Fields(h.Attributes)}
}

type aboutMove interface{ moveOf() move }

// sameMove matches the facts about the same move as other.
func sameMove[T, O aboutMove](other Var[O]) Cond[T] {
	return Equal("is about the same move", T.moveOf, other, O.moveOf)
}

// movedBy matches the point of a move.
func movedBy[T any, O aboutMove](m Var[O]) Cond[T] {
	return Is[T]("is the point to move", m, func(o O) facts.Element { return o.moveOf().Point })
}

// outOfPosition matches the point of a move that it has not made.
func outOfPosition[O aboutMove](m Var[O]) Cond[facts.Moving] {
	return And(movedBy[facts.Moving](m), Relate("does not lie as needed", m, func(p facts.Moving, o O) bool { return p.Position() != o.moveOf().Position }))
}

// sectionsUnder matches the sections that detect vehicles on a point.
func sectionsUnder[O facts.Element](r *Rule, point Var[O], conds ...Cond[facts.Monitoring]) Var[facts.Monitoring] {
	d := When(r, Refers("is of the point", func(d *detector) facts.Element { return d.Point }, point))
	return When(r, Is[facts.Monitoring]("is the detector's section", d, func(d *detector) facts.Element { return d.Section }), And(conds...))
}

func foulingOf(wanted Var[*need]) Cond[*fouling] {
	return Equal("fouls the point", func(f *fouling) facts.Element { return f.Point }, wanted, func(n *need) facts.Element { return n.Point })
}

var passedCheck = Test("is positive", func(c *moveCheck) bool { return c.Admitted })

var pointRules = []Definition{
	rule(deriving, "needForRoute", "A reserved route needs its points in position.", func(r *Rule) {
		route := When(r, reserving)
		c := When(r, claimOf(route), positioned)
		r.Then(func(f *Firing) { f.InsertLogical(&need{move{c.Get(f).Element, c.Get(f).Position}}) })
	}),

	rule(deriving, "assessMove", "A defined point that is needed is put to the moving conditions.", func(r *Rule) {
		wanted := When[*need](r)
		When(r, movedBy[facts.Element](wanted), defined)
		point := When(r, movedBy[facts.Moving](wanted))
		sections := CollectGroup(r, "its sections", func(g *Rule) Var[facts.Monitoring] { return sectionsUnder(g, point) })
		claims := CollectGroup(r, "the claims on it", func(g *Rule) Var[*claim] {
			c := When(g, claimOn(point))
			When(g, holderOf(c))
			return c
		})
		r.Then(func(f *Firing) {
			n := wanted.Get(f)
			s := umbpSituation(point.Get(f), n.Position, sections.Get(f), claims.Get(f))
			f.InsertLogical(&moveCheck{n.move, n.Point, umbp, s, deskOf(f).conditions.admits(umbp, s)})
		})
	}),

	rule(deriving, "assessFouling", "Each fouling neighbour of a needed point is put to its condition.", func(r *Rule) {
		wanted := When[*need](r)
		foul := When(r, foulingOf(wanted))
		section := When(r, Is[facts.Monitoring]("is the fouling section", foul, func(f *fouling) facts.Element { return f.Section }))
		protecting := AccumulateGroup(r, "its points that protect", Count[facts.Moving](), func(g *Rule) Var[facts.Moving] {
			p := When(g, Refers("is in that section", func(p *protector) *fouling { return p.Fouling }, foul))
			return When(g, Is[facts.Moving]("is the protector", p, func(p *protector) facts.Element { return p.Point }),
				Relate("turns vehicles away", p, func(m facts.Moving, p *protector) bool { return m.Position() == p.Position }))
		})
		r.Then(func(f *Firing) {
			s := foulingSituation(foul.Get(f), section.Get(f), protecting.Get(f))
			f.InsertLogical(&moveCheck{wanted.Get(f).move, section.Get(f), umbpFouling, s, deskOf(f).conditions.admits(umbpFouling, s)})
		})
	}),

	rule(deriving, "hinderByCondition", "Each moving clause that fails is a hindrance.", func(r *Rule) {
		failed := When(r, Test("is negative", func(c *moveCheck) bool { return !c.Admitted }))
		r.Then(func(f *Firing) {
			c := failed.Get(f)
			for _, refused := range deskOf(f).conditions.refusals(c.Condition, c.Situation) {
				f.InsertLogical(&hindrance{c.move, nameOf(c.About), refused.Reason, "", refused.Clause, strings.Join(refused.Attributes, " ")})
			}
		})
	}),

	rule(deriving, "hinderByOccupancy", "Where a point fails its moving conditions, a section under it that is not free is named.", func(r *Rule) {
		failed := When(r, Test("is negative", func(c *moveCheck) bool { return !c.Admitted && c.Condition == umbp }))
		section := sectionsUnder(r, When(r, movedBy[facts.Element](failed)), notFree)
		r.Then(func(f *Firing) {
			s := section.Get(f)
			f.InsertLogical(&hindrance{failed.Get(f).move, nameOf(s), kindNotFree, s.FreeOccupied().String(), f.Rule(), ""})
		})
	}),

	rule(deriving, "hinderUndefined", "An undefined point does not move.", func(r *Rule) {
		wanted := When[*need](r)
		point := When(r, movedBy[facts.Element](wanted), undefined)
		r.Then(func(f *Firing) {
			p := point.Get(f)
			f.InsertLogical(&hindrance{wanted.Get(f).move, nameOf(p), kindUndefined, whyUndefined(p), f.Rule(), ""})
		})
	}),

	rule(deriving, "findMovable", "A point is movable if it and each of its fouling neighbours passed.", func(r *Rule) {
		r.Salience(late)
		wanted := When[*need](r)
		Exists(r, sameMove[*moveCheck](wanted), passedCheck, Test("is of the point itself", func(c *moveCheck) bool { return c.Condition == umbp }))
		ForAllGroup(r, "every fouling neighbour passed", func(each, must *Rule) {
			foul := When(each, foulingOf(wanted))
			When(must, sameMove[*moveCheck](wanted), passedCheck,
				Relate("is of that neighbour", foul, func(c *moveCheck, f *fouling) bool { return c.About == f.Section }))
		})
		r.Then(func(f *Firing) { f.InsertLogical(&movable{wanted.Get(f).move}) })
	}),

	rule(deriving, "permitMove", "A movable point that lies wrong may move, if its partner is movable too and its time is not over.", func(r *Rule) {
		r.Salience(last)
		able := When[*movable](r)
		When(r, outOfPosition(able))
		Not(r, sameMove[*overdue](able))
		Not(r, faultInForce)
		ForAllGroup(r, "its partner is movable", func(each, must *Rule) {
			pair := When(each, Equal("is of the point", func(c *coupling) facts.Element { return c.Point }, able, func(m *movable) facts.Element { return m.Point }))
			When(must, Relate2("is the partner's part of the move", pair, able, func(other *movable, c *coupling, m *movable) bool {
				return other.Point == c.Partner && other.concerns(m.Point, m.Position)
			}))
		})
		r.Then(func(f *Firing) {
			f.InsertLogical(&permit{permission{Element: able.Get(f).Point, Position: able.Get(f).Position}})
		})
	}),

	rule(progressing, "timeOutMove", "A point that has not arrived in time is overdue.", func(r *Rule) {
		given := When(r, toMove, Due("is past its time", func(c *consent) time.Time { return c.Deadline }))
		r.Then(func(f *Firing) { f.Insert(&overdue{move{given.Get(f).Element, given.Get(f).Position}}) })
	}),

	rule(progressing, "endOverdue", "A move is overdue no longer when it is made or not needed.", func(r *Rule) {
		stuck := When[*overdue](r)
		NotGroup(r, "it is still wanted", func(g *Rule) { When(g, outOfPosition(When(g, sameMove[*need](stuck)))) })
		r.Then(func(f *Firing) { stuck.Retract(f) })
	}),
}
