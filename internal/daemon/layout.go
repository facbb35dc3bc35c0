package daemon

import (
	"context"
	"errors"

	"github.com/tappet-rail/tappet/internal/daemon/metrics"
	"github.com/tappet-rail/tappet/internal/daemon/mqtt"
)

func checkMQTT(config Config) error {
	switch listens := config.Broker.MQTT != ""; {
	case !listens && config.Map == nil:
		return nil
	case !listens || config.Map == nil:
		return errors.New("--mqtt and --map go together, as in --mqtt 127.0.0.1:1883 --map examples/maps/jmri-mqtt.yaml")
	case config.Broker.URL != "":
		return errors.New("--mqtt is for the embedded server, and --nats joins another: give one of the two")
	case len(config.Stations) > 1:
		return errors.New("--mqtt serves one station, since a topic does not say which is meant")
	}
	_, err := config.Map.TopicFilters()
	return err
}

func (d *Daemon) bridgeMQTT(ctx context.Context, config Config, measures *metrics.Metrics) error {
	if config.Map == nil {
		return nil
	}
	station := d.runners[0]
	bridge, err := mqtt.Open(ctx, d.js, mqtt.Config{
		Map: config.Map, Station: station.Station(), Starting: station.Starting, Log: d.log,
		MaxAge: d.outageTime,
		Count:  measures.MQTT(station.Station().Name, mqtt.Results),
	})
	if err == nil {
		d.duties.Go(func() { bridge.Run(ctx) })
		d.log.Info("listening for MQTT", "address", d.MQTTAddress())
	}
	return err
}

// MQTTAddress is "" without an MQTT listener.
func (d *Daemon) MQTTAddress() string { return d.broker.MQTTAddress() }
