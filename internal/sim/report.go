package sim

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
)

// Report is what came of a run.
type Report struct {
	Station  string  `json:"station"`
	Seed     uint64  `json:"seed"`
	Hours    float64 `json:"hours"`
	Inputs   uint64  `json:"inputs"`
	Commands int     `json:"commands"`

	Trains    int `json:"trains"`
	Left      int `json:"trains_left"`    // over an open end
	Stabled   int `json:"trains_stabled"` // taken off at the end of their journey
	Deadlocks int `json:"deadlocks"`      // taken off because they could get no further
	Routes    int `json:"routes_run"`
	Reversals int `json:"reversals"`
	Releases  int `json:"emergency_releases"`
	Accidents int `json:"accidents"` // a train met another, or a point that lay wrong

	Splits       int `json:"splits,omitempty"`
	Couplings    int `json:"couplings,omitempty"`
	Subsidiaries int `json:"subsidiary_signals,omitempty"`
	Resets       int `json:"resets,omitempty"`
	// Unavoidable counts, by cause, the other accidents: those that no consent could have kept off.
	Unavoidable map[string]int `json:"unavoidable_accidents,omitempty"`

	FalseAlarms int `json:"false_alarms"`
	// Doubts are alarms for a move without a signal whose reports were those of a vanished train.
	Doubts          int          `json:"doubts,omitempty"`
	FaultsInjected  int          `json:"faults_injected"`
	FaultsCaught    int          `json:"faults_caught"`
	FollowingAlarms int          `json:"following_alarms"` // true consequences of a fault
	Faults          []FaultCount `json:"faults"`
	Problems        []Problem    `json:"problems"` // the first of each kind
}

// FaultCount is the outcome for one kind of fault.
type FaultCount struct {
	Kind     string `json:"kind"`
	Injected int    `json:"injected"`
	Caught   int    `json:"caught"`
	// These two are not among the injected.
	Harmless int `json:"needing_no_alarm,omitempty"` // safe, or not to be told from ordinary traffic
	Masked   int `json:"masked,omitempty"`           // hidden by a second fault at the same place
}

// Problem is a false alarm, a missed fault or an accident.
type Problem struct {
	At       string    `json:"at"`
	Sequence uint64    `json:"sequence"` // of the input at which it was noticed
	Kind     EventKind `json:"kind"`
	Text     string    `json:"text"`
	Scenario string    `json:"scenario,omitempty"`
}

// Passed tells a run with no false alarm, missed fault or accident.
func (r Report) Passed() bool {
	return r.FalseAlarms == 0 && r.FaultsCaught == r.FaultsInjected && r.Accidents == 0
}

// NewReport is that of a run that has not begun.
func NewReport(station *facts.Station, config Config) Report {
	report := Report{Station: station.Name, Seed: config.Seed, Faults: []FaultCount{}, Problems: []Problem{}}
	for _, kind := range config.Faults {
		report.Faults = append(report.Faults, FaultCount{Kind: kind})
	}
	return report
}

// CountOf takes a kind of fault that the run injects.
func (r *Report) CountOf(kind string) *FaultCount {
	return &r.Faults[slices.IndexFunc(r.Faults, func(count FaultCount) bool { return count.Kind == kind })]
}

// CountUnavoidable notes an accident that is not Tappet's.
func (r *Report) CountUnavoidable(cause string) {
	if r.Unavoidable == nil {
		r.Unavoidable = map[string]int{}
	}
	r.Unavoidable[cause]++
}

// maxProblems is for each kind, so that false alarms crowd out no accident.
const maxProblems = 20

// Complain lists a problem, unless there are enough of its kind.
func (r *Report) Complain(at time.Duration, sequence uint64, kind EventKind, text string, scenario func() string) {
	listed := 0
	for _, problem := range r.Problems {
		if problem.Kind == kind {
			listed++
		}
	}
	if listed < maxProblems {
		r.Problems = append(r.Problems, Problem{at.Round(time.Millisecond).String(), sequence, kind, text, scenario()})
	}
}
