package engine

import "errors"

var errBatching = errors.New("inside a Batch, a session takes only Insert, Modify and Retract")

// Batch runs changes, and lets the rules see its calls of Insert, Modify and Retract as one change, as
// they see those of an action. Until it returns, the session reads as it did before.
//
// A batch is no transaction, since facts change in place: if changes fails or panics, what it has done
// so far takes effect. A batch inside a batch is part of the outer one.
func (s *Session) Batch(changes func() error) (err error) {
	if s.batching {
		return changes()
	}
	if err := s.ready(); err != nil {
		return err
	}
	s.batching = true
	defer func() {
		s.batching = false
		if fault := s.publish(); fault != nil {
			err = errors.Join(err, fault)
		}
	}()
	return changes()
}

// publish commits the caller's changes, unless a batch is open.
func (s *Session) publish() (err error) {
	if s.batching {
		return nil
	}
	s.busy = true
	defer s.finish(&err)
	s.commit()
	return nil
}
