package engine

import (
	"slices"
)

// Counting supports would let logical facts that support each other in a circle stay for ever. So each
// has a level, and some support of it rests only on facts of lower levels. Stated facts have level 0.
//
// When that may have stopped being true, the fact is a suspect. Suspects are tried from the lowest level
// up, so all below the one on trial is known to stand. The trial searches backwards, breadth first, and
// ends at the nearest such ground; mostly that is one step away.

// standing is what the judge knows of a belief.
type standing struct {
	level   uint64
	suspect bool
	verdict verdict
	mark    uint64     // the trial in which it was last opened
	waiting []*support // in that trial: what may hold once it is proven
}

type verdict uint8

const (
	undecided verdict = iota
	proven
	doomed
)

// levelGap leaves room between beliefs, so that one can be moved without moving all that rest on it.
const levelGap = 1 << 20

type judge struct {
	top      uint64 // the highest level
	suspects suspects

	// While it sits.
	floor   uint64 // the level of the belief on trial
	trial   uint64
	work    []task
	decided []*belief
	counted bool // a Collect or an Accumulate stood in the way of a proof
	lenient bool // those rest on nothing
}

// A task is one support of a belief to look at, or all of them.
type task struct {
	belief  *belief
	support *support
}

func (j *judge) nextLevel() uint64 {
	j.top += levelGap
	return j.top
}

func (j *judge) suspect(b *belief) {
	if b.handle != nil && !b.suspect && b.verdict == undecided && b.level >= j.floor {
		b.suspect = true
		j.suspects.push(b)
	}
}

// groundless returns the logical facts that no chain of supports connects to stated ones, oldest first.
func (j *judge) groundless(s *Session) (gone []*handle) {
	for len(j.suspects) > 0 {
		b := j.suspects.pop()
		if b.suspect = false; b.handle != nil && b.verdict == undecided {
			j.try(s, b)
		}
	}
	var lost []*belief
	for _, b := range j.decided {
		if b.verdict == doomed {
			lost = append(lost, b)
		}
	}
	spared := j.spare(s, lost)
	for _, b := range lost {
		if b.verdict == doomed || len(spared) == len(lost) {
			gone = append(gone, b.handle)
		}
	}
	for _, b := range j.decided {
		b.verdict = undecided
	}
	clear(j.decided)
	j.decided, j.floor, j.counted = j.decided[:0], 0, false
	for _, b := range spared {
		j.suspect(b)
	}
	slices.SortFunc(gone, compareStamps)
	return gone
}

// spare finds the doomed beliefs that would stand but for a doomed member of an accumulation. They are
// tried again when the others have gone, since their matches may outlast the loss of that member.
func (j *judge) spare(s *Session, lost []*belief) (spared []*belief) {
	j.lenient = true
	j.floor = j.top + 1
	for known := -1; j.counted && known < len(spared); {
		known = len(spared)
		for _, b := range lost {
			stands := func(sup *support) bool { _, ok := j.ground(s, sup, sup.match, nil); return ok }
			if b.verdict == doomed && slices.ContainsFunc(b.supports, stands) {
				b.verdict, spared = proven, append(spared, b)
			}
		}
	}
	j.lenient = false
	return spared
}

// try proves a belief, or dooms it together with all that the search for a proof has met in vain.
func (j *judge) try(s *Session, goal *belief) {
	j.floor = goal.level
	j.trial++
	j.open(goal)
	for i := 0; i < len(j.work) && goal.verdict == undecided; i++ {
		b, supports := j.work[i].belief, j.work[i].belief.supports
		if sup := j.work[i].support; sup != nil {
			sup.queued, supports = false, b.supports[sup.place:sup.place+1]
		}
		for k := 0; k < len(supports) && b.verdict == undecided; k++ {
			if level, ok := j.ground(s, supports[k], supports[k].match, nil); ok {
				j.prove(s, supports[k], level, b == goal)
			}
		}
	}
	failed := goal.verdict == undecided
	for _, task := range j.work {
		b := task.belief
		if b.waiting = nil; task.support != nil {
			task.support.queued = false
		}
		if failed && b.verdict == undecided {
			b.verdict, j.decided = doomed, append(j.decided, b)
			s.doubtDependants(b.handle)
		}
	}
	clear(j.work)
	j.work = j.work[:0]
}

func (j *judge) open(b *belief) {
	if b.mark != j.trial {
		b.mark, j.work = j.trial, append(j.work, task{b, nil})
	}
}

// prove puts a belief above the level that a support rests on. The goal stays where it is if it can.
func (j *judge) prove(s *Session, sup *support, level uint64, isGoal bool) {
	b := sup.belief
	b.verdict, j.decided = proven, append(j.decided, b)
	first := b.supports[0] // next time, try this support first
	b.supports[0], b.supports[sup.place], first.place, sup.place = sup, first, sup.place, 0
	rises := level >= b.level
	if rises || !isGoal {
		b.level, j.top = level+1, max(j.top, level+1)
	}
	if rises {
		s.doubtDependants(b.handle)
	}
	for _, waiting := range b.waiting {
		if !waiting.queued {
			waiting.queued, j.work = true, append(j.work, task{waiting.belief, waiting})
		}
	}
}

// stands reports whether a fact is known to be grounded, and at which level. If that is still open, the
// support will be looked at again once it is.
func (j *judge) stands(h *handle, sup *support) (level uint64, ok bool) {
	switch b := h.belief; {
	case b == nil:
		return 0, true
	case b.verdict == doomed:
		return 0, false
	case b.verdict == proven || b.level < j.floor:
		return b.level, true
	default:
		j.open(b)
		b.waiting = append(b.waiting, sup)
		return 0, false
	}
}

// suspects is a heap, lowest level first. A belief that is proven on the way to another changes its
// level, so the heap keeps the one that it came with.
type suspects []suspect

type suspect struct {
	level  uint64
	belief *belief
}

func (q *suspects) push(b *belief) {
	heap := append(*q, suspect{b.level, b})
	for i := len(heap) - 1; i > 0 && heap[i].level < heap[(i-1)/2].level; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
	*q = heap
}

func (q *suspects) pop() *belief {
	first, last := (*q)[0].belief, len(*q)-1
	(*q)[0], (*q)[last] = (*q)[last], suspect{}
	heap := (*q)[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].level < heap[child].level {
			child++
		}
		if heap[i].level <= heap[child].level {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	*q = heap
	return first
}
