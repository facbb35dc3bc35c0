package prove

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tappet-rail/tappet/internal/prove/world"
)

// A job is the work on one route, or on the whole station. Jobs share nothing that changes, so
// what each finds does not depend on the number of workers.
type job struct {
	number int
	route  *world.Route // nil for the whole station
	slice  bool         // its slice is searched, and not only its use tried

	finished bool
	pairs    int
	unusable *Unusable
	refusal  *Violation // the story of an unusable route
	accident *Violation
	length   int // of the accident's story, in events
	err      error
}

func (p *prover) jobs() (jobs []*job) {
	for _, route := range p.railway.Routes {
		if p.Routes == nil || slices.Contains(p.Routes, route.Route) {
			jobs = append(jobs, &job{number: len(jobs), route: route, slice: !p.Whole})
		}
	}
	if p.Whole {
		jobs = append(jobs, &job{number: len(jobs)})
	}
	return jobs
}

// rank orders accidents: by the length of the story, and then by job.
func rank(length, job int) int64 { return int64(length)<<32 | int64(job) }

// race is what the workers know of each other.
type race struct {
	*meter
	best atomic.Int64 // the rank of the best accident so far
	cut  atomic.Bool  // a limit has ended some job
}

func (r *race) found(accident int64) {
	for best := r.best.Load(); accident < best && !r.best.CompareAndSwap(best, accident); {
		best = r.best.Load()
	}
}

func (p *prover) runJobs(ctx context.Context, jobs []*job) (Result, error) {
	m, stop := startMeter(ctx, p.Limits, p.Progress)
	defer stop()
	r := &race{meter: m}
	r.best.Store(math.MaxInt64)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range cmp.Or(p.Workers, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(jobs) && r.goOn(0, 0, i); i = int(next.Add(1)) - 1 {
				if jobs[i].err = p.work(jobs[i], r); jobs[i].err != nil {
					r.found(0)
				}
			}
		})
	}
	workers.Wait()
	return p.sum(jobs, r)
}

// goOn tells whether a job may look for stories longer than a depth.
func (r *race) goOn(states, depth, job int) bool {
	if !r.count(states) {
		r.cut.Store(true)
		return false
	}
	return rank(depth+1, job) < r.best.Load()
}

func (p *prover) work(j *job, r *race) (err error) {
	s := &search{budget: int8(min(cmp.Or(p.Interventions, DefaultInterventions), MaxInterventions)), patient: !p.AnyPace && !p.DetectionFault}
	if s.driver, err = p.newDriver(); err != nil {
		return err
	}
	s.scope = world.Whole{Railway: p.railway}
	if j.route != nil {
		if err := p.tryUse(j, s.driver); err != nil {
			return fmt.Errorf("route %s: %w", j.route.Name, err)
		}
		if !j.slice || !j.route.HasTrack() || s.machine.Halted() {
			j.finished = true
			r.routes.Add(1)
			return nil
		}
		slice := p.railway.SliceOf(j.route)
		s.scope, j.pairs = slice, slice.Pairs()
	}
	j.finished, err = s.run(func(states, depth int) bool { return r.goOn(states, depth, j.number) })
	switch {
	case err != nil && j.route != nil:
		return fmt.Errorf("route %s: %w", j.route.Name, err)
	case err != nil:
		return err
	case s.accident != nil:
		return p.noteAccident(j, s, r)
	case j.finished && j.route != nil:
		r.routes.Add(1)
	}
	return nil
}

func (p *prover) noteAccident(j *job, s *search, r *race) (err error) {
	j.finished, j.length = false, int(s.last.depth)
	if r.found(rank(j.length, j.number)); p.AnyWill {
		r.found(0)
	}
	if s.patient && !p.AnyWill && !s.machine.Halted() {
		// The story may wait for no reason. A search that probes at every moment finds the shortest.
		eager := &search{driver: s.driver, budget: s.budget}
		if _, err := eager.run(func(states, depth int) bool { return r.count(states) && depth < j.length }); err != nil {
			return err
		}
		if eager.accident != nil && eager.last.depth < s.last.depth {
			s = eager
		}
	}
	j.accident = &Violation{Kind: s.accident.Kind, Sentence: s.accident.Sentence}
	if j.route != nil {
		j.accident.Route = j.route.Name
	}
	_, err = p.tell(j.accident, s.driver, s.path())
	return err
}

func (p *prover) sum(jobs []*job, r *race) (result Result, err error) {
	result.States = int(r.states.Load())
	var shortest *job
	for _, j := range jobs {
		if j.err != nil {
			return result, j.err
		}
		if j.finished && j.route != nil && (!p.Whole || jobs[len(jobs)-1].finished) {
			result.Routes, result.Pairs = result.Routes+1, result.Pairs+j.pairs
		}
		if j.unusable != nil {
			result.Unusable = append(result.Unusable, *j.unusable)
			result.Violation = cmp.Or(result.Violation, j.refusal)
		}
		if j.accident != nil && (shortest == nil || j.length < shortest.length) {
			shortest = j
		}
	}
	if shortest != nil {
		result.Violation = shortest.accident
	}
	if r.cut.Load() {
		result.CutShort = r.reason()
	}
	result.Holds = result.Violation == nil && result.CutShort == ""
	return result, nil
}
