package console

import (
	"reflect"
	"slices"
	"sort"

	"github.com/tappet-rail/tappet/rules"
)

// nextChange is the first later step that says or changes something, or from itself if there is none.
func (r *Recording) nextChange(from uint64) (uint64, error) {
	for i := r.eventfulAfter(from); i < len(r.eventful); {
		index := reelOf(r.eventful[i])
		changes, err := r.reels[index].changes()
		if j := sort.Search(len(changes), func(j int) bool { return changes[j] > from }); err != nil {
			return from, err
		} else if j < len(changes) {
			return changes[j], nil
		}
		i = r.eventfulAfter((index + 1) * reelSteps)
	}
	return from, nil
}

// previousChange is the same, backwards.
func (r *Recording) previousChange(from uint64) (uint64, error) {
	for i := r.eventfulAfter(max(from, 1) - 1); i > 0; {
		index := reelOf(r.eventful[i-1])
		changes, err := r.reels[index].changes()
		if j, _ := slices.BinarySearch(changes, from); err != nil {
			return from, err
		} else if j > 0 {
			return changes[j-1], nil
		}
		i = r.eventfulAfter(index * reelSteps)
	}
	return from, nil
}

// changesIn plays a reel, and keeps those of its eventful steps that have an output or leave another view.
// That is too slow to do for a whole log at the start.
func (r *Recording) changesIn(index uint64) (changes []uint64, err error) {
	first := index*reelSteps + 1
	p, err := r.playTo(first-1, first)
	if err != nil {
		return nil, err
	}
	before := p.channel.View()
	for p.number < min(r.steps, first-1+reelSteps) {
		next, err := p.next()
		if err != nil {
			return nil, err
		}
		if next.outputs = p.channel.Step(next.input); !r.isEventful(next.number) {
			continue
		}
		now := p.channel.View()
		if next.noteworthy() || !sameView(before, now) {
			changes = append(changes, next.number)
		}
		before = now
	}
	return changes, nil
}

// sameView passes over consents, alarms and pending commands, since they change only with an output.
func sameView(a, b rules.View) bool {
	return slices.Equal(a.Routes, b.Routes) && reflect.DeepEqual(a.Elements, b.Elements)
}
