package runner

import (
	"context"
	"time"
)

func (r *Runner) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

func (r *Runner) holds(condition func() bool) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return condition()
}

// await polls a condition under the lock, which costs a step nothing, and reports whether it came true.
func (r *Runner) await(ctx context.Context, condition func() bool) bool {
	for wait := time.Millisecond; !r.holds(condition); wait = min(2*wait, 20*time.Millisecond) {
		if !pause(ctx, wait) {
			return false
		}
	}
	return true
}

// pause reports false if ctx ends first.
func pause(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}

func wake(sleeper chan struct{}) {
	select {
	case sleeper <- struct{}{}:
	default:
	}
}

func withinCallTime[T any](ctx context.Context, call func(context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, callTime)
	defer cancel()
	return call(ctx)
}

// Turns lets only so many stations do something at once. Otherwise a thousand of them
// would queue in the server, time out there, and add to the queue by trying again.
type Turns chan struct{}

// take reports false if ctx ends first. Otherwise end must follow.
func (t Turns) take(ctx context.Context) bool {
	select {
	case t <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (t Turns) end() { <-t }

// ask puts a question to the JetStream API. Its time runs from its turn.
func ask[T any](s *session, question func(context.Context) (T, error)) (answer T, err error) {
	if !s.process.Questions.take(s.ctx) {
		return answer, s.ctx.Err()
	}
	defer s.process.Questions.end()
	return withinCallTime(s.ctx, question)
}
