package prove

import (
	"context"
	"errors"
	"fmt"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"
)

// Limits cut a search short. A zero field is no limit.
type Limits struct {
	MaxStates int
	MaxTime   time.Duration
	MaxMemory uint64 // bytes of heap
}

// meter counts what all workers have done, and ends them at a limit.
type meter struct {
	Limits
	ctx            context.Context
	cancel         context.CancelCauseFunc
	states, routes atomic.Int64
	deadline       time.Time
}

// startMeter returns a meter, and the function that stops its reports of progress.
func startMeter(ctx context.Context, limits Limits, progress func(routes, states int)) (*meter, func()) {
	m := &meter{Limits: limits, deadline: time.Now().Add(limits.MaxTime)}
	m.ctx, m.cancel = context.WithCancelCause(ctx)
	var reporting sync.WaitGroup
	if progress != nil {
		reporting.Go(func() {
			for {
				select {
				case <-m.ctx.Done():
					return
				case <-time.After(200 * time.Millisecond):
					progress(int(m.routes.Load()), int(m.states.Load()))
				}
			}
		})
	}
	return m, func() {
		m.cancel(nil)
		reporting.Wait()
	}
}

// count adds states, and tells whether the search may go on.
func (m *meter) count(states int) bool {
	switch total := m.states.Add(int64(states)); {
	case m.MaxStates > 0 && total > int64(m.MaxStates):
		m.cancel(fmt.Errorf("the limit of %d states", m.MaxStates))
	case m.MaxTime > 0 && time.Now().After(m.deadline):
		m.cancel(fmt.Errorf("the time limit of %v", m.MaxTime))
	case m.MaxMemory > 0 && heapInUse() > m.MaxMemory:
		m.cancel(fmt.Errorf("the memory limit of %d MiB", m.MaxMemory>>20))
	}
	return m.ctx.Err() == nil
}

// reason says what has cut the search short.
func (m *meter) reason() string {
	if cause := context.Cause(m.ctx); cause != nil && !errors.Is(cause, context.Canceled) {
		return cause.Error()
	}
	return "an interrupt"
}

func heapInUse() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
