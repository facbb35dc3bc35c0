package corridor

import "github.com/tappet-rail/tappet/engine"

// The signal at which a train asks.
var (
	beforeStretch = engine.Test("before a stretch of single line", func(q *request) bool {
		return q.head.kind != single
	})
	withinStretch = engine.Test("at an intermediate signal", func(q *request) bool {
		return q.head.kind == single && q.ahead().kind == single
	})
	beforeSiding = engine.Test("before a siding", func(q *request) bool { return q.ahead().kind == main })
	offTheMain   = engine.Test("in a siding or a yard", func(q *request) bool {
		return q.head.kind == siding || q.head.kind == yard
	})
	byEmpty = engine.Test("by an empty train", func(q *request) bool { return q.class == empty })
)

var (
	onSingleLine = engine.Test("on the single line", func(t *train) bool { return t.head.kind == single })
	atSignal     = engine.Test("waiting", func(t *train) bool { return t.waiting })
)

// relation is a word for how another train stands to the one that asks.
type relation func(asked engine.Var[*request]) engine.Cond[*train]

func related(label string, holds func(other *train, q *request) bool) relation {
	return func(asked engine.Var[*request]) engine.Cond[*train] { return engine.Relate(label, asked, holds) }
}

var (
	sameWay = related("going the same way", func(t *train, q *request) bool {
		return t.class == q.class && t != q.train
	})
	opposing    = related("opposing", func(t *train, q *request) bool { return t.class != q.class })
	inNextBlock = related("in the next block", func(t *train, q *request) bool { return t.covers(q.ahead()) })
	inSiding    = related("in the siding ahead", func(t *train, q *request) bool { return t.covers(q.ahead().beside) })
	inStretch   = related("in the stretch ahead", func(t *train, q *request) bool { return t.coversZone(q.ahead().zone) })
	atFarEnd    = related("at the far end of the stretch", func(t *train, q *request) bool { return q.zonesTo(t.head) == 2 })

	boundForNextSiding = related("in or bound for the next siding", func(t *train, q *request) bool {
		return t.leads(q.ahead())
	})
)

// leads tells whether t is in or bound for the siding that a train in a block of single line comes to next.
func (t *train) leads(behind *block) bool {
	switch t.zonesTo(behind) {
	case 0:
		return t.ahead().kind != yard
	case -1:
		return t.head.kind != yard
	}
	return false
}

// closeBehind finds a train that follows another to the same siding, and so has no track of its own there yet.
func closeBehind(r *engine.Rule, follower engine.Var[*train]) {
	engine.When(r, engine.Relate("leading it to the same siding", follower, func(t, behind *train) bool {
		return t != behind && t.class == behind.class && t.leads(behind.head)
	}))
}

// inSight is a train no further than a number of sidings beyond the one where the asking train is, or is about to be.
func inSight(asked engine.Var[*request], sidings int) engine.Cond[*train] {
	return engine.Relate("within the look-ahead", asked, func(t *train, q *request) bool {
		zones := q.zonesTo(t.head)
		if q.head.kind == single {
			zones--
		}
		return 0 < zones && zones <= 2*sidings
	})
}
