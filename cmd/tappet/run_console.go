package main

import (
	"net/http"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/console"
	"github.com/tappet-rail/tappet/internal/daemon"
)

func registerConsole(cmd *cobra.Command, options *console.Options) {
	cmd.Flags().BoolVar(&options.Commands, "console-commands", false, "let the console send commands and other inputs; without this it is read-only")
	registerConsoleHosts(cmd, options)
}

func registerConsoleHosts(cmd *cobra.Command, options *console.Options) {
	cmd.Flags().StringSliceVar(&options.Hosts, "console-host", nil, "host `name` by which browsers reach the console, beside localhost and IP addresses; may be repeated")
}

// mountConsole puts the console on a daemon's HTTP address, behind that address's token.
func mountConsole(config *daemon.Config, options console.Options) {
	options.Token = config.HTTPToken
	config.Console = func(d *daemon.Daemon) (http.Handler, error) {
		var stations []console.Station
		for _, station := range d.Stations() {
			stations = append(stations, station)
		}
		return console.Live(options, stations...), nil
	}
}
