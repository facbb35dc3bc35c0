package runner

import (
	"log/slog"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/metrics"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// Status is how a station is doing in this process.
type Status struct {
	Station string `json:"station"`
	// Ready means that the station is served without a fault, and that this process is up to date.
	Ready bool `json:"ready"`
	// Active tells the process that serves the station from a standby.
	Active bool `json:"active"`
	// Trouble is why it is not ready.
	Trouble string `json:"trouble,omitempty"`
	// Sequence is the last input processed, and Lag how many more the journal had when last asked.
	Sequence uint64 `json:"sequence"`
	Lag      uint64 `json:"lag"`
}

// Status is cheap.
func (r *Runner) Status() Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.status()
}

func (r *Runner) status() Status {
	status := Status{Station: r.station.Name, Trouble: r.trouble}
	if s := r.session; s != nil {
		status.Active, status.Trouble, status.Sequence, status.Lag = s.active, s.unreadiness(), s.at.sequence, s.lag()
	}
	status.Ready = status.Trouble == ""
	return status
}

func (s *session) lag() uint64 { return max(s.journalEnd, s.at.sequence) - s.at.sequence }

// staleness is why the channel may not show the plant as it is, or "".
func (s *session) staleness() string {
	switch {
	case !s.process.JetStream.Conn().IsConnected():
		return "no connection to the broker"
	case len(s.debts) > 0:
		return s.debts[0].Cause
	case s.process.Frozen():
		return "the daemon has stood still"
	case s.obstacle != nil:
		return s.obstacle.Error()
	case time.Since(s.confirmedAt) > wire.PulseValidity:
		return "catching up with the journal"
	}
	return ""
}

func (s *session) unreadiness() string {
	if trouble := s.staleness(); trouble != "" {
		return trouble
	}
	switch {
	case s.faulted:
		return s.faultAlarm()
	case s.ailment != nil:
		return s.ailment.Cause
	case s.active && time.Since(s.pulsedAt) > wire.PulseValidity:
		return "not sending pulses yet"
	case !s.active && time.Since(s.heardAt) > wire.PulseValidity:
		return "no process is heard to serve the station"
	}
	return ""
}

func (s *session) faultAlarm() string {
	for _, kind := range []string{"internal-fault", "input-fault"} {
		if alarm := s.outbox.told.alarms[alarmKey{self, kind}]; alarm != nil {
			return kind + ": " + alarm.GetCause() + "; see to it, then send 'acknowledge tappet'"
		}
	}
	return "the channel has a fault"
}

func (r *Runner) reading() metrics.Reading {
	r.mu.Lock()
	defer r.mu.Unlock()
	status := r.status()
	reading := metrics.Reading{Ready: status.Ready, Active: status.Active, Lag: status.Lag, Firings: map[string]uint64{}}
	if s := r.session; s != nil {
		reading.Stats, reading.Consents = s.channel.Stats(), len(s.outbox.told.consents)
		reading.Unsupervised = len(r.sources.unsupervised(reading.Stats.Supervised))
	}
	for _, firings := range []map[string]uint64{r.firings, reading.Stats.Firings} {
		for rule, count := range firings {
			reading.Firings[rule] += count
		}
	}
	return reading
}

// mostSources bounds what senders can make the daemon remember.
const mostSources = 256

// sources are those that have reported, so that the unsupervised ones can be pointed out.
type sources struct {
	seen     []string
	last     int // most inputs come from the source of the one before
	reviewed int
}

func (s *sources) note(in *messages.Input) {
	if in.GetStatus() == nil && in.GetPrimaryVerdict() == nil || s.last < len(s.seen) && s.seen[s.last] == in.GetSource() {
		return
	}
	if known := slices.Index(s.seen, in.GetSource()); known >= 0 {
		s.last = known
	} else if len(s.seen) < mostSources {
		s.seen = append(s.seen, in.GetSource())
	}
}

func (s *sources) unsupervised(supervised []string) []string {
	return slices.DeleteFunc(slices.Clone(s.seen), func(source string) bool { return slices.Contains(supervised, source) })
}

// review logs each new source that is not supervised, once.
func (s *sources) review(channel *rules.Channel, log *slog.Logger) {
	if s.reviewed == len(s.seen) {
		return
	}
	supervised := channel.Stats().Supervised
	for _, source := range s.seen[s.reviewed:] {
		if !slices.Contains(supervised, source) {
			log.Warn("a source is not supervised, so its silence would go unnoticed", "source", source)
		}
	}
	s.reviewed = len(s.seen)
}
