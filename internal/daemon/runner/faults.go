package runner

import (
	"context"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/messages"
)

// Fault is a reason to distrust the inputs. It reaches the channel through the journal, so that it replays.
type Fault struct {
	Cause string
	// Passing faults are over once they can be journalled. Others stay until an operator acknowledges them.
	Passing bool
}

// StorageFull is the fault of a broker that cannot store inputs or outputs.
var StorageFull = Fault{Cause: "the broker's storage was full or failing", Passing: true}

// debt is a fault that is not in the journal yet. While there is one, no pulse is sent.
type debt struct {
	Fault
	since time.Time
}

type debts []debt

// owe needs the lock.
func (r *Runner) owe(fault Fault) {
	if !slices.ContainsFunc(r.debts, func(d debt) bool { return d.Fault == fault }) {
		r.log.Error("fault", "cause", fault.Cause)
		r.debts = append(r.debts, debt{fault, time.Now()})
	}
}

// Report has a fault journalled as soon as that can be done.
func (r *Runner) Report(fault Fault) { r.locked(func() { r.owe(fault) }) }

// Owes tells whether a fault is still to be journalled.
func (r *Runner) Owes() bool { return r.holds(func() bool { return len(r.debts) > 0 }) }

func (d *debts) forgive(before time.Time) {
	*d = slices.DeleteFunc(*d, func(owed debt) bool { return owed.since.Before(before) })
}

// noteRefusal needs the lock.
func (r *Runner) noteRefusal(err error) {
	if store.IsStorageError(err) {
		r.owe(StorageFull)
	}
}

// payDebts journals the oldest fault, and reports whether the journal has grown.
func (s *session) payDebts() (paid bool, err error) {
	var inputs []*messages.Input
	var owed Fault
	s.locked(func() {
		switch {
		case !s.active || s.ailment == &StorageFull || s.process.StorageFailing():
		case len(s.debts) > 0:
			owed = s.debts[0].Fault
			inputs = append(inputs, faultInput(owed.Cause, false))
			if owed.Passing && !s.faulted { // or it would end another fault too
				inputs = append(inputs, faultInput(owed.Cause, true))
			}
		}
	})
	ctx, cancel := context.WithTimeout(s.ctx, callTime)
	defer cancel()
	var sequence uint64
	for _, in := range inputs {
		if sequence, err = s.append(in); err != nil {
			return false, err
		}
	}
	if len(inputs) == 0 {
		return false, nil
	}
	s.await(ctx, func() bool { return s.at.sequence >= sequence })
	s.locked(func() {
		s.confirmedAt = time.Time{}
		s.debts = slices.DeleteFunc(s.debts, func(d debt) bool { return d.Fault == owed })
		s.post()
	})
	if owed != (Fault{}) {
		wake(s.wakeWatch)
	}
	return true, nil
}

func faultInput(cause string, ended bool) *messages.Input {
	return &messages.Input{Body: &messages.Input_Fault{Fault: &messages.Fault{Cause: cause, Ended: ended}}}
}

// outage times a run of failures.
type outage struct{ since time.Time }

func (o *outage) begin() (first bool) {
	if first = o.since.IsZero(); first {
		o.since = time.Now()
	}
	return first
}

func (o *outage) length() time.Duration {
	if o.since.IsZero() {
		return 0
	}
	return time.Since(o.since)
}

func (o *outage) end() time.Duration {
	length := o.length()
	o.since = time.Time{}
	return length
}
