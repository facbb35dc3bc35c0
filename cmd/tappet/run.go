package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/console"
	"github.com/tappet-rail/tappet/internal/daemon"
)

func init() { register(topLevel, newRunCommand) }

func newRunCommand() *cobra.Command {
	var flags runFlags
	var page console.Options
	cmd := &cobra.Command{
		Use:   "run --station FILE [--data DIR] [--listen ADDR | --nats URL] [--http ADDR]",
		Short: "Serve stations over NATS",
		Long: `Serve stations over NATS, on an embedded server or on existing ones.

Every input goes through a journal, so a restart reaches the state it had. Several
processes on one --nats server share their stations and stand by for each other.
The HTTP address has the console, /metrics, /healthz and /readyz.

Each flag may also be set as $TAPPET_SOME_FLAG, or as "some-flag: value" in the
--config file. A flag wins over the environment, and that over the file.`,
		Example: `  tappet run --station examples/aldwick.yaml --data /var/lib/tappet
  tappet run --station-dir stations --nats nats://127.0.0.1:4222 --http 127.0.0.1:8421
  tappet run --station layout.yaml --mqtt 127.0.0.1:1883 --map examples/maps/jmri-mqtt.yaml
  tappet run --config /etc/tappet/tappet.yaml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := flags.resolve(cmd)
			if err != nil {
				return err
			}
			mountConsole(&config, page)
			ctx, stop := untilInterrupted(cmd.Context())
			defer stop()
			d, err := daemon.Start(ctx, config)
			if err != nil {
				return err
			}
			if err := errors.Join(d.Wait(ctx), d.Close()); err != nil {
				return err
			}
			config.Log.Info("stopped")
			return nil
		},
	}
	flags.register(cmd)
	registerConsole(cmd, &page)
	return cmd
}

// nativeFormat is the one whose meaning no release changes.
const nativeFormat = "Tappet YAML"

// loadStations reads the files, and every file in dir that is not hidden. It also names the stations in other tools' formats.
func loadStations(paths []string, dir string, log *slog.Logger) (stations []*facts.Station, imported map[string]bool, err error) {
	if dir != "" {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, nil, err
		}
		for _, entry := range entries {
			if !strings.HasPrefix(entry.Name(), ".") {
				paths = append(paths, filepath.Join(dir, entry.Name()))
			}
		}
	}
	if len(paths) == 0 {
		return nil, nil, errors.New("no station to serve: give --station FILE, or --station-dir with files in it")
	}
	imported = map[string]bool{}
	for _, path := range paths {
		var notes strings.Builder
		report, err := openStationReport(&notes, path)
		if err != nil {
			return nil, nil, err
		}
		stations, imported[report.Station.Name] = append(stations, report.Station), report.Format != nativeFormat
		for note := range strings.Lines(notes.String()) {
			log.Warn("station file", "note", strings.TrimSpace(note))
		}
	}
	return stations, imported, nil
}

func newLogger(w io.Writer, format, level string) (*slog.Logger, error) {
	var least slog.Level
	if least.UnmarshalText([]byte(level)) != nil {
		return nil, fmt.Errorf("--log-level is %q, and must be debug, info, warn or error", level)
	}
	options := &slog.HandlerOptions{Level: least}
	switch strings.ToLower(format) {
	case "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return nil, fmt.Errorf("--log-format is %q, and must be text or json", format)
}
