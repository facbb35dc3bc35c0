package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/tappet-rail/tappet/rules"
)

// Reading is a station's state at a scrape.
type Reading struct {
	Ready, Active bool
	Lag           uint64
	Consents      int
	Unsupervised  int
	// Firings go on counting when a channel is replaced.
	Firings map[string]uint64
	Stats   rules.Stats
}

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, append([]string{"station"}, labels...), nil)
}

var (
	firings = describe("tappet_rule_firings_total", "Firings of each rule, those of a recovery included.", "rule")
	routes  = describe("tappet_routes", "Set routes in each state.", "state")
	alarms  = describe("tappet_alarms_active", "Active alarms of each kind.", "kind")

	gauges = []struct {
		desc *prometheus.Desc
		read func(Reading) int
	}{
		{describe("tappet_ready", "1 if the station is served without a fault and this process is up to date."), func(r Reading) int { return one(r.Ready) }},
		{describe("tappet_active", "1 in the process that serves the station, 0 in a standby."), func(r Reading) int { return one(r.Active) }},
		{describe("tappet_faulted", "1 while Tappet has an alarm about itself."), func(r Reading) int { return one(r.Stats.Faulted) }},
		{describe("tappet_consumer_lag", "Inputs in the journal that are not processed yet."), func(r Reading) int { return int(r.Lag) }},
		{describe("tappet_facts", "Facts in memory."), func(r Reading) int { return r.Stats.Facts }},
		{describe("tappet_working_facts", "Facts beyond those of the station itself."), func(r Reading) int { return r.Stats.WorkingFacts }},
		{describe("tappet_consents", "Consents in force."), func(r Reading) int { return r.Consents }},
		{describe("tappet_supervised_sources", "Sources whose silence is an alarm."), func(r Reading) int { return len(r.Stats.Supervised) }},
		{describe("tappet_unsupervised_sources", "Sources that report but whose silence would go unnoticed."), func(r Reading) int { return r.Unsupervised }},
	}
)

func one(is bool) int {
	if is {
		return 1
	}
	return 0
}

type source struct {
	station string
	read    func() Reading
}

// readings asks the stations at each scrape, so that a step pays nothing for these metrics.
type readings struct{ stations []source }

func (*readings) Describe(descs chan<- *prometheus.Desc) {
	descs <- firings
	descs <- routes
	descs <- alarms
	for _, gauge := range gauges {
		descs <- gauge.desc
	}
}

func (r *readings) Collect(out chan<- prometheus.Metric) {
	for _, source := range r.stations {
		reading := source.read()
		for _, gauge := range gauges {
			out <- prometheus.MustNewConstMetric(gauge.desc, prometheus.GaugeValue, float64(gauge.read(reading)), source.station)
		}
		for rule, count := range reading.Firings {
			out <- prometheus.MustNewConstMetric(firings, prometheus.CounterValue, float64(count), source.station, rule)
		}
		for state, count := range reading.Stats.Routes {
			out <- prometheus.MustNewConstMetric(routes, prometheus.GaugeValue, float64(count), source.station, state)
		}
		for kind, count := range reading.Stats.Alarms {
			out <- prometheus.MustNewConstMetric(alarms, prometheus.GaugeValue, float64(count), source.station, kind)
		}
	}
}
