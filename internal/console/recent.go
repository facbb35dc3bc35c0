package console

import (
	"slices"
	"sort"
	"sync"

	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

const (
	keptSteps = 1 << 14
	// checkpointSteps is about how many steps must be run again to explain one.
	checkpointSteps = 1000
)

// recent keeps a live station's last steps, numbered as in the journal, and
// snapshots from which to run them again.
type recent struct {
	mu          sync.Mutex
	ring        []step
	added       int // the newest step is ring[(added-1) % keptSteps]
	checkpoints []checkpoint
	at          position
}

type position struct {
	number uint64
	time   int64
	// era counts how often the daemon has gone back in its journal, as it does when it has lost its broker.
	era int
}

// checkpoint is the channel's state after so many steps were added.
type checkpoint struct {
	added    int
	snapshot []byte
}

// add runs in the channel's time, so it does no more than it must.
func (r *recent) add(in *messages.Input, outputs []*messages.Output) {
	r.mu.Lock()
	defer r.mu.Unlock()
	number := in.GetSequence()
	if number <= r.at.number {
		r.ring, r.added, r.checkpoints, r.at = r.ring[:0], 0, nil, position{era: r.at.era + 1}
	}
	if number == 1 {
		r.checkpoints = []checkpoint{{}}
	}
	if len(r.ring) < keptSteps {
		r.ring = append(r.ring, step{})
	}
	r.ring[r.added%keptSteps] = step{number, in, outputs}
	r.added++
	r.at.number, r.at.time = number, max(r.at.time, in.GetTimeUnixNano())
}

func (r *recent) position() position {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.at
}

// checkpointIfDue must be called between two steps.
func (r *recent) checkpointIfDue(channel *rules.Channel) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.checkpoints = slices.DeleteFunc(r.checkpoints, func(c checkpoint) bool { return c.added < r.oldest() })
	if n := len(r.checkpoints); n > 0 && r.added-r.checkpoints[n-1].added < checkpointSteps {
		return
	}
	// Without a snapshot, the steps that follow merely cannot be explained.
	if snapshot, err := channel.Snapshot(); err == nil {
		r.checkpoints = append(r.checkpoints, checkpoint{r.added, snapshot})
	}
}

func (r *recent) oldest() int { return r.added - len(r.ring) }

// addedUpTo counts the steps that were added up to and including a number.
func (r *recent) addedUpTo(number uint64) int {
	return r.oldest() + sort.Search(len(r.ring), func(i int) bool { return r.ring[(r.oldest()+i)%keptSteps].number > number })
}

// find returns the last step whose input has an id.
func (r *recent) find(id string) (step, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := r.added - 1; i >= r.oldest(); i-- {
		if s := r.ring[i%keptSteps]; s.input.GetId() == id {
			return s, true
		}
	}
	return step{}, false
}

// upTo returns a snapshot, and the steps from there up to and including a number.
func (r *recent) upTo(number uint64) (snapshot []byte, steps []step, kept bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	end := r.addedUpTo(number)
	for _, c := range slices.Backward(r.checkpoints) {
		if r.oldest() <= c.added && c.added < end {
			for i := c.added; i < end; i++ {
				steps = append(steps, r.ring[i%keptSteps])
			}
			return c.snapshot, steps, steps[len(steps)-1].number == number
		}
	}
	return nil, nil, false
}

// noteworthy returns the last few such steps after one number, up to and including another.
func (r *recent) noteworthy(after, upTo uint64, most int) []step {
	r.mu.Lock()
	defer r.mu.Unlock()
	var steps []step
	for i, first := r.addedUpTo(upTo)-1, r.addedUpTo(after); i >= first && len(steps) < most; i-- {
		if s := r.ring[i%keptSteps]; s.noteworthy() {
			steps = append(steps, s)
		}
	}
	slices.Reverse(steps)
	return steps
}
