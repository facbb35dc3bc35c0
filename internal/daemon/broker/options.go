package broker

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"github.com/nats-io/nats-server/v2/server"
)

// serverOptions lays the flags over the configuration file, if there is one.
func serverOptions(config Config) (_ *server.Options, err error) {
	if err := config.Credentials.check(); err != nil {
		return nil, err
	}
	options := &server.Options{}
	if config.ServerConfig != "" {
		if err := options.ProcessConfigFile(config.ServerConfig); err != nil {
			return nil, fmt.Errorf("--server-config: %w", err)
		}
	}
	options.JetStream, options.StoreDir, options.SyncAlways = true, config.DataDir, !config.NoSync
	options.NoSigs = true
	if !demandsCredentials(options) && len(options.Users) == 0 {
		given := config.Credentials
		options.Username, options.Password, options.Authorization = given.User, given.Password, given.Token
	}
	if err := serveTLS(options, config.Credentials); err != nil {
		return nil, err
	}
	if config.MQTT != "" {
		mqtt := &options.MQTT
		if mqtt.Host, mqtt.Port, err = listenAt("--mqtt", config.MQTT, config, demandsCredentials(options) && mqtt.NoAuthUser == ""); err != nil {
			return nil, err
		}
		if mqtt.TLSConfig == nil && config.Credentials.CertFile != "" {
			mqtt.TLSConfig = options.TLSConfig
		}
	}
	if options.DontListen = config.Listen == ""; !options.DontListen {
		if options.Host, options.Port, err = listenAt("--listen", config.Listen, config, demandsCredentials(options)); err != nil {
			return nil, err
		}
	}
	return options, nil
}

func listenAt(flag, address string, config Config, guarded bool) (host string, port int, err error) {
	if host, port, err = splitAddress(address); err != nil {
		return "", 0, fmt.Errorf("%s: %w", flag, err)
	}
	if !IsLoopback(address) && !guarded && !config.AllowInsecure {
		return "", 0, fmt.Errorf("%s %s would let anyone on the network send commands: "+
			"give --server-config with users, --user and --password, or --token; or say --allow-insecure", flag, address)
	}
	if port == 0 {
		port = server.RANDOM_PORT
	}
	return cmp.Or(host, server.DEFAULT_HOST), port, nil
}

func demandsCredentials(o *server.Options) bool {
	return o.NoAuthUser == "" &&
		(len(o.Users) > 0 || len(o.Nkeys) > 0 || len(o.TrustedOperators) > 0 || o.Username != "" || o.Authorization != "")
}

// serveTLS also demands a certificate of clients if an authority is given.
func serveTLS(options *server.Options, files Credentials) (err error) {
	if files.CertFile == "" {
		return nil
	}
	options.TLS, options.TLSVerify = true, files.CAFile != ""
	options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{
		CertFile: files.CertFile, KeyFile: files.KeyFile, CaFile: files.CAFile, Verify: options.TLSVerify,
	})
	if err != nil {
		return fmt.Errorf("--tls-cert: %w", err)
	}
	return nil
}

func splitAddress(address string) (string, int, error) {
	host, digits, err := net.SplitHostPort(address)
	port, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil {
		return "", 0, fmt.Errorf("%q is not HOST:PORT", address)
	}
	return host, int(port), nil
}

// IsLoopback tells whether only this machine can reach HOST:PORT. An empty host is every interface.
func IsLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}

// Exposed is an address off loopback at which senders reach the server, or "".
func (c Config) Exposed() string {
	addresses := []string{c.Listen, c.MQTT}
	if c.URL != "" {
		shown, _ := Redact(c.URL) // Open reports one that is malformed
		addresses = strings.Split(shown, ",")
	}
	for _, address := range addresses {
		if parsed, err := url.Parse(address); c.URL != "" && err == nil {
			address = net.JoinHostPort(parsed.Hostname(), cmp.Or(parsed.Port(), "4222"))
		}
		if address != "" && !IsLoopback(address) {
			return address
		}
	}
	return ""
}
