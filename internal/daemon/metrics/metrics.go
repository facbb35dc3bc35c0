// Package metrics is what Prometheus sees of the daemon. Every label value comes
// from the configuration or from a fixed set, never from a message.
package metrics

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// Metrics are those of one process.
type Metrics struct {
	registry *prometheus.Registry
	readings *readings

	inputs, refused, verdicts, alarms, snapshots, claims, eras, unusable *prometheus.CounterVec
	steps                                                                *prometheus.HistogramVec
}

// New has no station yet.
func New(version string) *Metrics {
	m := &Metrics{registry: prometheus.NewRegistry(), readings: &readings{}}
	m.registry.MustRegister(m.readings, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	factory := promauto.With(m.registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, append([]string{"station"}, labels...))
	}
	m.inputs = counter("tappet_inputs_total", "Inputs processed.", "kind")
	m.refused = counter("tappet_inputs_refused_total", "Messages that never reached the rules.", "reason")
	m.verdicts = counter("tappet_verdicts_total", "Replies given.", "verb", "verdict")
	m.alarms = counter("tappet_alarms_total", "Alarms raised.", "kind")
	m.snapshots = counter("tappet_snapshots_total", "Snapshots saved, failed, or found damaged.", "result")
	m.claims = counter("tappet_claims_total", "Times that this process began to serve the station.")
	m.eras = counter("tappet_carry_overs_total", "Times that this process carried the state over an upgrade, a change or a loss.", "cause")
	m.unusable = counter("tappet_reports_rejected_total", "Field reports that the rules could not use.")
	m.steps = factory.NewHistogramVec(prometheus.HistogramOpts{
		Name: "tappet_step_duration_seconds", Help: "Time that the rules took for one input.",
		Buckets: prometheus.ExponentialBuckets(1e-6, 4, 11),
	}, []string{"station"})
	factory.NewGauge(prometheus.GaugeOpts{
		Name: "tappet_build_info", Help: "Always 1.",
		ConstLabels: prometheus.Labels{"version": version, "rules": strconv.Itoa(rules.Version)},
	}).Set(1)
	return m
}

// Handler serves /metrics.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// Station counts for one station.
type Station struct {
	*Metrics
	name    string
	steps   prometheus.Observer
	perKind map[string]prometheus.Counter
}

// Station adds a station, before the first scrape. Each scrape calls read.
func (m *Metrics) Station(name string, read func() Reading) *Station {
	m.readings.stations = append(m.readings.stations, source{name, read})
	// An alert on an increase misses a counter's first one unless it starts at 0.
	for _, reason := range wire.Reasons {
		m.refused.WithLabelValues(name, string(reason))
	}
	for _, result := range []string{"saved", "failed", "damaged"} {
		m.snapshots.WithLabelValues(name, result)
	}
	for _, cause := range []string{"upgrade", "change", "loss"} {
		m.eras.WithLabelValues(name, cause)
	}
	m.claims.WithLabelValues(name)
	m.unusable.WithLabelValues(name)
	return &Station{Metrics: m, name: name, steps: m.steps.WithLabelValues(name), perKind: map[string]prometheus.Counter{}}
}

// Expect starts the counter of each kind of alarm at 0.
func (s *Station) Expect(stats rules.Stats) {
	for kind := range stats.Alarms {
		s.alarms.WithLabelValues(s.name, kind)
	}
}

// Step counts one step. Only one goroutine may call it at a time.
func (s *Station) Step(in *messages.Input, outputs []*messages.Output, took time.Duration) {
	kind := in.Kind()
	counter := s.perKind[kind]
	if counter == nil {
		counter = s.inputs.WithLabelValues(s.name, kind)
		s.perKind[kind] = counter
	}
	counter.Inc()
	s.steps.Observe(took.Seconds())
	for _, out := range outputs {
		if reply := out.GetReply(); reply != nil {
			verb := reply.GetVerb()
			if _, known := messages.Verb_name[int32(verb)]; !known {
				verb = messages.Verb_VERB_UNSPECIFIED
			}
			s.verdicts.WithLabelValues(s.name, verb.Word(), reply.GetVerdict().Word()).Inc()
			if in.GetStatus() != nil && reply.GetVerb() == messages.Verb_VERB_UNSPECIFIED {
				s.unusable.WithLabelValues(s.name).Inc()
			}
		} else if alarm := out.GetAlarm(); alarm != nil && !alarm.GetCleared() {
			s.alarms.WithLabelValues(s.name, alarm.GetKind()).Inc()
		}
	}
}

// Refused counts a message that was no fit input.
func (s *Station) Refused(reason wire.Reason) {
	s.refused.WithLabelValues(s.name, string(reason)).Inc()
}

// Snapshot counts one that was saved, failed or damaged.
func (s *Station) Snapshot(result string) { s.snapshots.WithLabelValues(s.name, result).Inc() }

// Claimed counts a start or a takeover.
func (s *Station) Claimed() { s.claims.WithLabelValues(s.name).Inc() }

// Era counts an upgrade, a change or a loss.
func (s *Station) Era(cause string) { s.eras.WithLabelValues(s.name, cause).Inc() }

// MQTT starts a counter at 0 for each result, and returns the function that counts a message.
func (m *Metrics) MQTT(station string, results []string) (count func(result string)) {
	counter := promauto.With(m.registry).NewCounterVec(
		prometheus.CounterOpts{Name: "tappet_mqtt_messages_total", Help: "MQTT messages on the map's topics."}, []string{"station", "result"})
	for _, result := range results {
		counter.WithLabelValues(station, result)
	}
	return func(result string) { counter.WithLabelValues(station, result).Inc() }
}
