package engine

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
)

// ErrUnknownFact is the error for modifying a fact that is not in working memory.
var ErrUnknownFact = errors.New("the fact is not in working memory")

var errBusy = errors.New("the session was called from its own rules or listener: an action must use its Firing")

// A PanicError reports a panic in a rule.
//
// After a panic in an action, the changes that it had made take effect and the session can go on.
// So it can after one in a [Listener], and a match that was about to fire is still on the agenda.
// After one in a condition the network is incomplete: the session's facts can still be read, but
// every call that would change it returns this error.
type PanicError struct {
	Rule     string // for a condition that rules share, the first of them
	InAction bool
	Value    any
	Stack    []byte
}

func newPanicError(rule string, value any) *PanicError {
	return &PanicError{Rule: rule, Value: value, Stack: debug.Stack()}
}

func (e *PanicError) Error() string {
	place := "a condition"
	switch {
	case e.InAction:
		place = "the action"
	case e.Rule == listenerName:
		return fmt.Sprintf("panic in a listener: %v", e.Value)
	}
	return fmt.Sprintf("panic in %s of rule %q: %v", place, e.Rule, e.Value)
}

// Unwrap returns the value of the panic if that is an error.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}

// An ActionError is an error that an action returned; see [Rule.Try].
type ActionError struct {
	Rule string
	Err  error
}

func (e *ActionError) Error() string { return fmt.Sprintf("rule %q: %v", e.Rule, e.Err) }

// Unwrap returns the action's error.
func (e *ActionError) Unwrap() error { return e.Err }

// A LimitError reports that Fire stopped at the firing limit. The agenda is intact.
type LimitError struct {
	Limit int
	Rules []string // those that fired last, which are the ones in the loop
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("stopped after %d firings, in a loop of these rules: %s", e.Limit, strings.Join(e.Rules, ", "))
}

func newLimitError(limit int, latest []*rule) error {
	slices.SortFunc(latest, func(a, b *rule) int { return int(a.id - b.id) })
	err := &LimitError{Limit: limit}
	for _, r := range slices.Compact(latest) {
		err.Rules = append(err.Rules, r.name)
	}
	return err
}

// ready reports why the session cannot run rules now, if it cannot.
func (s *Session) ready() error {
	if s.batching {
		return errBatching
	}
	return s.open()
}

// open reports why the session's facts cannot be changed now, if they cannot.
func (s *Session) open() error {
	if s.busy {
		return errBusy
	}
	return s.broken
}

// finish is deferred by every call that runs the code of rules.
func (s *Session) finish(err *error) {
	s.busy = false
	if value := recover(); value != nil {
		*err = s.recovered(value)
	}
	if s.fault != nil {
		if *err == nil {
			*err = s.fault
		} else {
			*err = errors.Join(*err, s.fault)
		}
		s.fault = nil
	}
	if s.checker != nil && *err == nil {
		*err = s.checker.takeFault()
	}
}

// fail ends the call under way with an error, as soon as the network is whole. The first error counts.
func (s *Session) fail(err error) {
	if s.fault == nil {
		s.fault = err
	}
}

func (s *Session) recovered(value any) error {
	fault := newPanicError("", value)
	if s.firing.match == nil {
		if s.blame != nil {
			fault.Rule = *s.blame
		}
		s.broken = fault
		return fault
	}
	fault.Rule, fault.InAction = s.firing.Rule(), true
	if err := s.concludeAfterPanic(); err != nil {
		return errors.Join(fault, err)
	}
	return fault
}

// concludeAfterPanic commits a broken-off action, whose facts may have changed already.
func (s *Session) concludeAfterPanic() (err error) {
	s.busy = true
	defer s.finish(&err)
	s.conclude()
	return nil
}
