package consents

import (
	"strings"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

type aboutMove interface{ MoveOf() Move }

// sameMove matches the facts about the same move as other.
func sameMove[T, O aboutMove](other Var[O]) Cond[T] {
	return Equal("is about the same move", T.MoveOf, other, O.MoveOf)
}

// movedBy matches the point of a move.
func movedBy[T any, O aboutMove](m Var[O]) Cond[T] {
	return Is[T]("is the point to move", m, func(o O) facts.Element { return o.MoveOf().Point })
}

// outOfPosition matches the point of a move that it has not made.
func outOfPosition[O aboutMove](m Var[O]) Cond[facts.Moving] {
	return And(movedBy[facts.Moving](m), Relate("does not lie as needed", m, func(p facts.Moving, o O) bool { return p.Position() != o.MoveOf().Position }))
}

func foulingOf(wanted Var[*Need]) Cond[*Fouling] {
	return Equal("fouls the point", func(f *Fouling) facts.Element { return f.Point }, wanted, func(n *Need) facts.Element { return n.Point })
}

var passedCheck = Test("is positive", func(c *MoveCheck) bool { return c.Admitted })

var pointRules = []Definition{
	RuleIn(Deriving, "needForRoute", "A reserved route needs its points in position.", func(r *Rule) {
		route := When(r, Reserving)
		c := When(r, ClaimOf(route), Positioned)
		r.Then(func(f *Firing) {
			f.InsertLogical(&Need{Move: Move{Point: c.Get(f).Element, Position: c.Get(f).Position}})
		})
	}),

	RuleIn(Deriving, "assessMove", "A defined point that is needed is put to the moving conditions.", func(r *Rule) {
		wanted := When[*Need](r)
		When(r, movedBy[facts.Element](wanted), Defined)
		point := When(r, movedBy[facts.Moving](wanted), Watch[facts.Moving](Essentials, Particulars))
		sections := CollectGroup(r, "its sections", func(g *Rule) Var[facts.Monitoring] { return SectionsUnder(g, point) })
		claims := CollectGroup(r, "the claims on it", func(g *Rule) Var[*Claim] {
			c := When(g, ClaimOn(point))
			When(g, HolderOf(c))
			return c
		})
		r.Then(func(f *Firing) {
			n := wanted.Get(f)
			s := UmbpSituation(point.Get(f), n.Position, sections.Get(f), claims.Get(f))
			f.InsertLogical(&MoveCheck{Move: n.Move, About: n.Point, Condition: UMBP, Situation: s, Admitted: DeskOf(f).Conditions.Admits(UMBP, s)})
		})
	}),

	RuleIn(Deriving, "assessFouling", "Each fouling neighbour of a needed point is put to its condition.", func(r *Rule) {
		wanted := When[*Need](r)
		foul := When(r, foulingOf(wanted))
		section, protecting := ConditionOfFouling(r, foul)
		r.Then(func(f *Firing) {
			s := FoulingSituation(foul.Get(f), section.Get(f), protecting.Get(f))
			f.InsertLogical(&MoveCheck{Move: wanted.Get(f).Move, About: section.Get(f), Condition: UMBPFouling, Situation: s, Admitted: DeskOf(f).Conditions.Admits(UMBPFouling, s)})
		})
	}),

	RuleIn(Deriving, "hinderByCondition", "Each moving clause that fails is a hindrance.", func(r *Rule) {
		failed := When(r, Test("is negative", func(c *MoveCheck) bool { return !c.Admitted }))
		r.Then(func(f *Firing) {
			c := failed.Get(f)
			for _, refused := range DeskOf(f).Conditions.Refusals(c.Condition, c.Situation) {
				f.InsertLogical(&Hindrance{Move: c.Move, Subject: NameOf(c.About), Kind: refused.Reason, State: "", Rule: refused.Clause, Attributes: strings.Join(refused.Attributes, " ")})
			}
		})
	}),

	RuleIn(Deriving, "hinderByOccupancy", "Where a point fails its moving conditions, a section under it that is not free is named.", func(r *Rule) {
		failed := When(r, Test("is negative", func(c *MoveCheck) bool { return !c.Admitted && c.Condition == UMBP }))
		section := SectionsUnder(r, When(r, movedBy[facts.Element](failed)), NotFree)
		r.Then(func(f *Firing) {
			s := section.Get(f)
			f.InsertLogical(&Hindrance{Move: failed.Get(f).Move, Subject: NameOf(s), Kind: KindNotFree, State: whyNotFree(s), Rule: f.Rule(), Attributes: ""})
		})
	}),

	RuleIn(Deriving, "hinderUndefined", "An undefined point does not move.", func(r *Rule) {
		wanted := When[*Need](r)
		point := When(r, movedBy[facts.Element](wanted), Undefined)
		r.Then(func(f *Firing) {
			p := point.Get(f)
			f.InsertLogical(&Hindrance{Move: wanted.Get(f).Move, Subject: NameOf(p), Kind: KindUndefined, State: WhyUndefined(p), Rule: f.Rule(), Attributes: ""})
		})
	}),

	RuleIn(Deriving, "findMovable", "A point is movable if it and each of its fouling neighbours passed.", func(r *Rule) {
		r.Salience(Late)
		wanted := When[*Need](r)
		Exists(r, sameMove[*MoveCheck](wanted), passedCheck, Test("is of the point itself", func(c *MoveCheck) bool { return c.Condition == UMBP }))
		ForAllGroup(r, "every fouling neighbour passed", func(each, must *Rule) {
			foul := When(each, foulingOf(wanted))
			When(must, sameMove[*MoveCheck](wanted), passedCheck,
				Relate("is of that neighbour", foul, func(c *MoveCheck, f *Fouling) bool { return c.About == f.Section }))
		})
		r.Then(func(f *Firing) { f.InsertLogical(&Movable{Move: wanted.Get(f).Move}) })
	}),

	RuleIn(Deriving, "permitMove", "A movable point that lies wrong may move, if its partner is movable too and its time is not over.", func(r *Rule) {
		r.Salience(Last)
		able := When[*Movable](r)
		When(r, outOfPosition(able), HasDrive)
		Not(r, sameMove[*Overdue](able))
		Not(r, FaultInForce)
		ForAllGroup(r, "its partner is movable", func(each, must *Rule) {
			pair := When(each, Equal("is of the point", func(c *Coupling) facts.Element { return c.Point }, able, func(m *Movable) facts.Element { return m.Point }))
			When(must, Relate2("is the partner's part of the move", pair, able, func(other *Movable, c *Coupling, m *Movable) bool {
				return other.Point == c.Partner && other.Concerns(m.Point, m.Position)
			}))
		})
		r.Then(func(f *Firing) {
			f.InsertLogical(&Permit{Permission: Permission{Element: able.Get(f).Point, Position: able.Get(f).Position}})
		})
	}),

	RuleIn(Progressing, "timeOutMove", "A point that has not arrived in time is overdue.", func(r *Rule) {
		given := When(r, toMove, Due("is past its time", func(c *Consent) time.Time { return c.Deadline }))
		r.Then(func(f *Firing) {
			f.Insert(&Overdue{Move: Move{Point: given.Get(f).Element, Position: given.Get(f).Position}})
		})
	}),

	RuleIn(Progressing, "endOverdue", "A move is overdue no longer when it is made or not needed.", func(r *Rule) {
		stuck := When[*Overdue](r)
		NotGroup(r, "it is still wanted", func(g *Rule) { When(g, outOfPosition(When(g, sameMove[*Need](stuck)))) })
		r.Then(func(f *Firing) { stuck.Retract(f) })
	}),
}

func whyNotFree(section facts.Monitoring) string {
	if section.FreeOccupied() == facts.Occupied {
		return WhyOccupied(section)
	}
	return section.FreeOccupied().String()
}
