package engine_test

import (
	"fmt"
	"testing"

	. "github.com/tappet-rail/tappet/engine" //nolint:revive // rules read best unqualified
)

func concludes(name string, conditions func(*Rule), conclusion func() any) Definition {
	return Define(name, "", func(r *Rule) {
		conditions(r)
		r.Then(func(f *Firing) { f.InsertLogical(conclusion()) })
	})
}

func newDebtor() any   { return &Debtor{} }
func newReminder() any { return &Reminder{} }

// waysToAReminder each conclude a reminder from there being a debtor.
var waysToAReminder = map[string]Definition{
	"exists": concludes("there", func(r *Rule) { Exists[*Debtor](r) }, newReminder),
	"group":  concludes("there", func(r *Rule) { ExistsGroup(r, "", func(g *Rule) { Not[*Item](g); Exists[*Debtor](g) }) }, newReminder),
	"or": concludes("there", func(r *Rule) {
		OrGroup(r, "", func(g *Rule) { When[*Item](g) }, func(g *Rule) { When[*Debtor](g) })
	}, newReminder),
	"count": concludes("there", func(r *Rule) {
		Where(r, Accumulate(r, Count[*Debtor]()), Test("", func(n int) bool { return n > 0 }))
	}, newReminder),
	"list that the action reads": Define("there", "", func(r *Rule) {
		debtors := Collect[*Debtor](r)
		r.Then(func(f *Firing) {
			if len(debtors.Get(f)) > 0 {
				f.InsertLogical(&Reminder{})
			}
		})
	}),
}

func TestACircleOfAnyKindGoesWithItsGround(t *testing.T) {
	for name, there := range waysToAReminder {
		for _, ground := range []any{&Order{}, &Debtor{&Customer{}}} { // of a logical debtor, or a stated one
			for _, restored := range []bool{false, true} {
				b := newBench(t, there, concludes("ground", func(r *Rule) { When[*Order](r) }, newDebtor),
					concludes("back", func(r *Rule) { When[*Reminder](r) }, newDebtor))
				b.insert(ground)
				if b.fires(); b.Len() != 3 {
					t.Fatalf("%s: have %v", name, b.Facts())
				}
				if restored {
					saved, err := b.Snapshot()
					check(err)
					check(b.Reset())
					check(b.Restore(saved))
				}
				b.retract(ground)
				if b.fires(); b.Len() != 0 {
					t.Errorf("%s, on a %T, restored %v: left %v", name, ground, restored, b.Facts())
				}
			}
		}
	}
}

func TestAConclusionFromAnEmptyListIsNoCircle(t *testing.T) {
	b := newBench(t, concludes("always", func(r *Rule) { Collect[*Debtor](r); Collect[*Debtor](r) }, newReminder),
		concludes("back", func(r *Rule) { When[*Reminder](r) }, newDebtor), say("debt", func(r *Rule) { When[*Debtor](r) }))
	b.fires("debt Debtor{}")
}

func TestASummaryOutlivesACircleAmongItsMembers(t *testing.T) {
	type summary struct{ of string }
	b := newBench(t, waysToAReminder["exists"], concludes("ground", func(r *Rule) { When[*Order](r) }, newDebtor),
		concludes("back", func(r *Rule) { When[*Reminder](r) }, newDebtor),
		concludes("sum up", func(r *Rule) { r.Salience(-1); Collect[*Debtor](r) }, func() any { return &summary{"debts"} }),
		say("read", func(r *Rule) { When[*summary](r) }))
	order := &Order{}
	b.insert(order)
	b.fires("read summary{of: debts}")
	b.retract(order)
	if b.fires(); b.Len() != 1 {
		t.Errorf("have %v", b.Facts())
	}
}

type (
	arc     struct{ from, to int }
	reached struct{ node int }
)

// The work is not counted, but were it quadratic, this would take minutes.
func TestSupportsAreKeptUpInLargeGraphs(t *testing.T) {
	const nodes = 20_000
	for _, bothWays := range []bool{false, true} {
		t.Run(fmt.Sprint("both ways: ", bothWays), func(t *testing.T) {
			session := unchecked(concludes("begin", func(r *Rule) { When[*Order](r) }, func() any { return &reached{} }),
				Define("spread", "", func(r *Rule) {
					step := When(r, Equal("", func(a *arc) int { return a.from }, When[*reached](r), func(r *reached) int { return r.node }))
					r.Then(func(f *Firing) { f.InsertLogical(&reached{step.Get(f).to}) })
				}))
			var long []any
			for node := range nodes - 1 {
				long = append(long, &arc{node, min(node+2, nodes-1)})
				if feed(session, &arc{node, node + 1}, long[node]); bothWays {
					feed(session, &arc{node + 1, node})
				}
			}
			origin := &Order{}
			feed(session, origin)
			for _, edge := range long {
				check(session.Retract(edge))
			}
			kept := len(All[*reached](session))
			check(session.Retract(origin))
			if left := len(All[*reached](session)); kept != nodes || left != 0 {
				t.Errorf("%d nodes were reached without the long edges, and %d without the origin", kept, left)
			}
		})
	}
}
