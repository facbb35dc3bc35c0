package engine_test

import (
	"fmt"
	"time"

	"github.com/tappet-rail/tappet/engine"
)

// A Ring at the door and an Answer to it are events.
type (
	Ring   struct{ At time.Time }
	Answer struct{ At time.Time }
)

func minute(n int) time.Time { return time.Date(2030, 1, 1, 9, n, 0, 0, time.UTC) }

func runUntil(session *engine.Session, end time.Time) {
	_, err := session.FireUntil(end)
	check(err)
}

func ringPlus(d time.Duration) func(*Ring) time.Time {
	return func(r *Ring) time.Time { return r.At.Add(d) }
}

func ExampleDue() {
	session := open(engine.Options{}, engine.Define("timer", "", func(r *engine.Rule) {
		engine.When(r, engine.Due("rang five minutes ago", ringPlus(5*time.Minute)))
		r.Then(func(f *engine.Firing) { fmt.Println("fired at", f.Now().Format("15:04")) })
	}))
	feed(session, &Ring{minute(0)})
	next, _ := session.NextDeadline()
	fmt.Println("due at", next.Format("15:04"))
	runUntil(session, minute(30))
	// Output:
	// due at 09:05
	// fired at 09:05
}

// No answer within two minutes after a ring.
func ExampleDue_absence() {
	const patience = 2 * time.Minute
	session := open(engine.Options{}, engine.Define("unanswered", "", func(r *engine.Rule) {
		ring := engine.When(r, engine.Due("has waited long enough", ringPlus(patience)))
		engine.Not(r, engine.Relate("came in time", ring, func(a *Answer, r *Ring) bool {
			return !a.At.Before(r.At) && a.At.Sub(r.At) <= patience
		}))
		r.Then(func(f *engine.Firing) { fmt.Println("nobody answered the ring at", ring.Get(f).At.Format("15:04")) })
	}))
	feed(session, &Ring{minute(0)}, &Answer{minute(1)}, &Ring{minute(10)}, &Answer{minute(13)})
	runUntil(session, minute(30))
	// Output: nobody answered the ring at 09:10
}

// A sliding window: the rings of the last ten minutes.
func ExampleUntil() {
	session := open(engine.Options{}, engine.Define("rate", "", func(r *engine.Rule) {
		rings := engine.Accumulate(r, engine.Count[*Ring](), engine.Until("is recent", ringPlus(10*time.Minute)))
		r.Then(func(f *engine.Firing) { fmt.Println(f.Now().Format("15:04"), rings.Get(f)) })
	}))
	check(session.SetClock(minute(0)))
	feed(session, &Ring{minute(0)})
	runUntil(session, minute(4))
	feed(session, &Ring{minute(4)})
	runUntil(session, minute(30))
	// Output:
	// 09:00 1
	// 09:04 2
	// 09:10 1
	// 09:14 0
}

func ExampleExpiry() {
	session := open(engine.Options{}, engine.Expiry("forget-rings", ringPlus(10*time.Minute)))
	check(session.SetClock(minute(20)))
	feed(session, &Ring{minute(15)}, &Ring{minute(0)}) // the second is too old already
	fmt.Println(session.Len())
	runUntil(session, minute(25))
	fmt.Println(session.Len())
	// Output:
	// 1
	// 0
}
