package engine

import (
	"cmp"
	"fmt"
	"reflect"
	"time"
)

// DefaultFiringLimit applies when [Options] gives none.
const DefaultFiringLimit = 1_000_000

// Options configure a session. The zero value is ready to use.
type Options struct {
	// Env is what [Env] returns to actions: a place for their results, for example.
	Env any
	// FiringLimit is the most firings in one call of Fire.
	FiringLimit int
	// Checking catches facts that change without a matching Modify. Each Fire then reads every
	// fact, so it is meant for tests.
	Checking bool
	// Explain records why each rule fires; see [Session.Why] and [Firing.Why].
	Explain bool
	// Describe renders a fact for an explanation. The default uses its String method or its fields.
	Describe func(fact any) string
	// Listener hears of changes and firings.
	Listener *Listener
}

// A Session is a working memory and an agenda for one rule base. Sessions are independent of each
// other, but each must be used by one goroutine at a time. A fact is a pointer, and belongs to one
// session unless it never changes.
type Session struct {
	base    *RuleBase
	options Options
	now     time.Time
	network

	firing   Firing
	firings  []uint64
	busy     bool
	batching bool
	halted   bool    // by an action, in the last Fire
	stopped  bool    // the last Fire was asked to end early
	blame    *string // the rule whose code is running
	fault    error   // what the call under way will return; the session can go on
	broken   error

	observed  bool // there is a listener, a checker or an explainer
	checker   *checker
	explainer *explainer
}

// A network is the part of a session that follows from its facts, and can be built anew from them.
type network struct {
	// Working memory.
	handles     handleTable
	size        int
	stamp       uint64
	kinds       []*kind
	kindsByWord map[uint64]*kind
	recentKinds [1 << recentKindBits]*kind
	beliefs     map[beliefKey]*belief
	judge       judge
	concluding  []bool // by tree: it has supported a logical fact
	timers      timers

	// What is linked, and what it has to do.
	indexes      []*index  // by memory; nil while unlinked
	roots        []*tuple  // by tree; nil while unlinked
	linked       []bool    // by rule
	linkedBehind []int32   // by gate, the linked rules
	passings     []passing // by gate
	typeUse      []typeUse
	untilSweep   int
	agenda       agenda

	// The commit under way.
	changes     []*handle
	arrivals    []arrival
	owed        []*node // branches that were passed over, and now have a fact
	waking      []*rule
	wake        time.Time // when the fact in the alpha network must come again
	regrouping  bool      // the tuples that go are those after an accumulation that has changed
	orphans     []orphan
	orphanFacts []*handle
	shaken      []*belief // have lost a support
	noLoop      *rule     // the NoLoop rule whose changes these are

	prefetcher prefetcher
	rebuilt    usage // just after the network was last built anew

	handlePool  pool[handle]
	entryPool   arena[entry]
	bucketPool  arena[bucket]
	tuplePool   arena[tuple]
	groupPool   pool[group]
	supportPool pool[support]
}

// NewSession returns a session with no facts.
func (b *RuleBase) NewSession(options Options) *Session {
	options.FiringLimit = cmp.Or(max(options.FiringLimit, 0), DefaultFiringLimit)
	s := &Session{base: b, options: options, firings: make([]uint64, len(b.rules))}
	s.firing.session = s
	if options.Checking {
		s.checker = newChecker(b)
	}
	s.SetExplain(options.Explain)
	s.start()
	return s
}

// Insert adds a fact, which must be a pointer. Inserting it again changes nothing, except that a
// logical fact becomes a stated one.
func (s *Session) Insert(fact any) error {
	if err := s.open(); err != nil {
		return err
	}
	if err := s.insert(fact); err != nil {
		return err
	}
	return s.publish()
}

// Modify tells the session that the caller has changed a fact. With no properties any field may have
// changed, and the fact becomes the newest. With some, only those have, and the fact keeps its age.
func (s *Session) Modify(fact any, changed ...*Property) error {
	if err := s.open(); err != nil {
		return err
	}
	h := s.handles.find(fact)
	if h == nil || !h.wanted {
		return fmt.Errorf("modify %T: %w", fact, ErrUnknownFact)
	}
	if err := s.modify(h, changed); err != nil {
		return err
	}
	return s.publish()
}

// Retract removes a fact, however it has changed. Retracting an absent fact does nothing.
func (s *Session) Retract(fact any) error {
	if err := s.open(); err != nil {
		return err
	}
	h := s.handles.find(fact)
	if h == nil || !h.wanted {
		return nil
	}
	s.retract(h)
	return s.publish()
}

// Contains reports whether a fact is in working memory.
func (s *Session) Contains(fact any) bool {
	h := s.handles.find(fact)
	return h != nil && h.present
}

// IsLogical reports whether a fact is in working memory by [Firing.InsertLogical].
func (s *Session) IsLogical(fact any) bool {
	h := s.handles.find(fact)
	return h != nil && h.belief != nil
}

// Len returns the number of facts.
func (s *Session) Len() int { return s.size }

// Facts returns all facts, oldest first.
func (s *Session) Facts() []any { return All[any](s) }

// All returns the facts of type T, oldest first. To find a few among many, use a [Query].
func All[T any](s *Session) []T {
	handles := s.handlesOf(func(k *kind) bool {
		_, ok := k.facts[0].fact.(T)
		return ok
	}, everyOne)
	facts := make([]T, len(handles))
	for i, h := range handles {
		facts[i] = h.fact.(T)
	}
	return facts
}

// Firings returns how often each rule has fired, in the order of [RuleBase.Rules]. The slice is the
// session's own and goes on counting: read it, but do not change it.
func (s *Session) Firings() []uint64 { return s.firings }

// Env returns the [Options] Env of the session that is firing. It panics if that is no E.
func Env[E any](f *Firing) E {
	env, ok := f.session.options.Env.(E)
	if !ok {
		panic(fmt.Errorf("the session's Env is %T, not %v", f.session.options.Env, reflect.TypeFor[E]()))
	}
	return env
}
