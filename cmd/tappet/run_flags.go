package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/daemon"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/maps"
)

type runFlags struct {
	config              daemon.Config
	channel             channelFlags
	stations            []string
	stationDir, mapFile string
	allClear            bool
	settingsFile        string
	logFormat, logLevel string
}

func (f *runFlags) register(cmd *cobra.Command) {
	flags, server := cmd.Flags(), &f.config.Broker
	flags.SortFlags = false
	flags.StringArrayVar(&f.stations, "station", nil, "station `file` in any supported format; may be repeated")
	flags.StringVar(&f.stationDir, "station-dir", "", "serve every file in this `directory`")
	flags.StringVar(&f.settingsFile, "config", "", "YAML `file` of settings")

	flags.StringVar(&server.DataDir, "data", "tappet-data", "`directory` for the embedded server's streams")
	flags.StringVar(&server.Listen, "listen", broker.DefaultAddress, "`address` of the embedded server")
	flags.StringVar(&server.ServerConfig, "server-config", "", "NATS configuration `file` for the embedded server: users, permissions, limits")
	flags.BoolVar(&server.NoSync, "no-sync", false, "acknowledge inputs before they are on disk: faster, but a power cut loses up to 2 minutes")
	flags.StringVar(&server.URL, "nats", "", "join the server at this `URL`, or several with commas, and embed none")
	flags.StringVar(&server.MQTT, "mqtt", "", "`address` at which the embedded server takes a layout's reports over MQTT, such as 127.0.0.1:1883")
	flags.StringVar(&f.mapFile, "map", "", "map `file` that says which topic is which element")
	registerCredentials(cmd, &server.Credentials)

	flags.StringVar(&f.config.HTTP, "http", "127.0.0.1:8420", "`address` for the console, metrics and health; empty for none")
	flags.StringVar(&f.config.HTTPToken, "http-token", "", "`token` that the console and metrics ask for; prefer $TAPPET_HTTP_TOKEN")
	flags.StringVar(&f.config.HTTPCertFile, "http-cert", "", "certificate `file`, to serve HTTPS")
	flags.StringVar(&f.config.HTTPKeyFile, "http-key", "", "its key `file`")
	flags.BoolVar(&server.AllowInsecure, "allow-insecure", false, "listen off loopback even without credentials")

	f.config.Settings = runner.DefaultSettings()
	s := &f.config.Settings
	flags.BoolVar(&s.AcceptChange, "accept-change", false, "serve though the station, conditions, practice or times have changed: blocks, locks and routes are kept, and every element must report again")
	flags.BoolVar(&f.allClear, "all-clear", true, "let a sender declare the whole station free with 'all clear'; outside a lab, give --all-clear=false")
	flags.IntVar(&s.Replicas, "replicas", 0, "copies of each new stream (default 3 in a cluster, otherwise 1)")
	flags.Uint64Var(&s.SnapshotInputs, "snapshot-inputs", s.SnapshotInputs, "take a snapshot after this `number` of inputs")
	flags.DurationVar(&s.SnapshotTime, "snapshot-time", s.SnapshotTime, "or after this time, if there was any input")
	flags.Uint64Var(&s.Retention.Inputs, "retain-inputs", s.Retention.Inputs, "keep about this `number` of inputs of each station")
	flags.DurationVar(&s.Retention.Time, "retain-time", s.Retention.Time, "but none much older than this")
	flags.IntVar(&s.MaxPending, "max-pending", s.MaxPending, "refuse a role's plain requests while this `number` of them wait for a response")
	flags.DurationVar(&s.OutageTime, "outage-time", s.OutageTime, "how long the journal may be out of reach, or the daemon stopped, before that is a fault")

	f.channel.register(cmd)
	flags.StringVar(&f.logFormat, "log-format", "text", "`text` or json")
	flags.StringVar(&f.logLevel, "log-level", "info", "the lowest `level` to log: debug, info, warn or error")
}

// resolve adds the environment and the settings file to the flags, and reads the files that they name.
func (f *runFlags) resolve(cmd *cobra.Command) (_ daemon.Config, err error) {
	if err := applyEnvironment(cmd.Flags()); err != nil {
		return f.config, err
	}
	if f.settingsFile != "" {
		if err := applySettingsFile(cmd.Flags(), f.settingsFile); err != nil {
			return f.config, err
		}
	}
	if err := f.check(cmd.Flags().Changed); err != nil {
		return f.config, err
	}
	if f.config.Log, err = newLogger(cmd.ErrOrStderr(), f.logFormat, f.logLevel); err != nil {
		return f.config, err
	}
	if f.config.Broker.URL != "" && cmd.Flags().Changed("data") {
		f.config.Log.Info("--data is not used: with --nats, that server keeps everything")
	}
	if f.config.Rules, err = f.channel.config(); err != nil {
		return f.config, err
	}
	if f.mapFile != "" {
		if f.config.Map, err = maps.Load(f.mapFile); err != nil {
			return f.config, err
		}
	}
	f.config.Settings.NoAllClear = !f.allClear
	f.config.Version = currentBuild().Version
	f.config.Stations, f.config.Imported, err = loadStations(f.stations, f.stationDir, f.config.Log)
	return f.config, err
}

func (f *runFlags) check(given func(flag string) bool) error {
	for _, flag := range []string{"listen", "server-config", "no-sync"} {
		if given(flag) && f.config.Broker.URL != "" {
			return fmt.Errorf("--%s is for the embedded server, and --nats joins another: give one of the two", flag)
		}
	}
	s := f.config.Settings
	for _, setting := range []struct {
		flag     string
		positive bool
	}{
		{"snapshot-inputs", s.SnapshotInputs > 0}, {"snapshot-time", s.SnapshotTime > 0},
		{"retain-inputs", s.Retention.Inputs > 0}, {"retain-time", s.Retention.Time > 0},
		{"max-pending", s.MaxPending > 0}, {"outage-time", s.OutageTime > 0},
	} {
		if !setting.positive {
			return fmt.Errorf("--%s must be more than 0", setting.flag)
		}
	}
	switch {
	case s.Replicas < 0 || s.Replicas > 5:
		return errors.New("--replicas must be from 1 to 5")
	case s.Replicas > 1 && f.config.Broker.URL == "":
		return errors.New("--replicas needs a cluster: join one with --nats")
	}
	return nil
}
