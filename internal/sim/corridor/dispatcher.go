package corridor

import (
	"errors"

	"github.com/tappet-rail/tappet/engine"
)

// request is a train at a signal, asking what to do. The first rule that applies answers and retracts it.
type request struct{ *train }

// ruleDispatcher keeps the trains as facts in a session of the engine.
type ruleDispatcher struct {
	session *engine.Session
	answer  order
	err     error // the first from a change, kept for the next decision
}

func newRuleDispatcher(rules []engine.Definition) (*ruleDispatcher, error) {
	base, err := engine.Compile(rules...)
	if err != nil {
		return nil, err
	}
	d := &ruleDispatcher{}
	d.session = base.NewSession(engine.Options{Env: &d.answer})
	return d, nil
}

func (d *ruleDispatcher) appeared(t *train) { d.keep(d.session.Insert(t)) }
func (d *ruleDispatcher) changed(t *train)  { d.keep(d.session.Modify(t)) }
func (d *ruleDispatcher) left(t *train)     { d.keep(d.session.Retract(t)) }

func (d *ruleDispatcher) keep(err error) {
	if d.err == nil {
		d.err = err
	}
}

// decide holds the train unless a rule lets it go.
func (d *ruleDispatcher) decide(t *train) (order, error) {
	d.answer = hold
	asked := &request{t}
	inserted := d.session.Insert(asked)
	_, fired := d.session.Fire()
	if d.session.Contains(asked) {
		d.keep(d.session.Retract(asked))
	}
	return d.answer, errors.Join(d.err, inserted, fired)
}

// answer is the action of every rule.
func answer(r *engine.Rule, asked engine.Var[*request], o order) {
	r.Then(func(f *engine.Firing) {
		*engine.Env[*order](f) = o
		asked.Retract(f)
	})
}
