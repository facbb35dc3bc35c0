package daemontest

import (
	"net/netip"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
)

// Server is a real NATS server in the test's process, on loopback.
type Server struct {
	*server.Server
	t       testing.TB
	options *server.Options
}

// StartServer gives the options an address and a directory. The server stops with the test.
func StartServer(t testing.TB, options *server.Options) *Server {
	t.Helper()
	options.Host, options.Port, options.JetStream, options.NoSigs = "127.0.0.1", int(netip.MustParseAddrPort(FreeAddress(t)).Port()), true, true
	options.StoreDir = t.TempDir()
	s := &Server{t: t, options: options}
	s.Start()
	t.Cleanup(s.Stop)
	return s
}

// Start starts it again after Stop, with its address and data.
func (s *Server) Start() {
	s.t.Helper()
	var err error
	s.Server, err = server.NewServer(s.options.Clone())
	Check(s.t, err)
	s.Server.Start()
	if !s.ReadyForConnections(Patience) {
		s.t.Fatal("the server did not start")
	}
}

// Stop may be called twice.
func (s *Server) Stop() {
	s.Shutdown()
	s.WaitForShutdown()
}
