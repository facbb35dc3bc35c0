package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

// ErrUnfit is wrapped by the error for a server that takes an administrator to mend.
var ErrUnfit = errors.New("the NATS server cannot serve Tappet")

// Server finds out what the connected server can do.
type Server struct {
	js    jetstream.JetStream
	asked int

	mu       sync.Mutex
	checked  string // the server's id
	replicas int
}

// NewServer takes the number of replicas that was asked for, or 0.
func NewServer(js jetstream.JetStream, replicas int) *Server { return &Server{js: js, asked: replicas} }

// Check returns how many copies a new stream gets: what was asked for, or else three in a cluster and one outside.
func (s *Server) Check(ctx context.Context) (replicas int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	conn := s.js.Conn()
	id := conn.ConnectedServerId()
	if id == "" {
		return 0, errors.New("no connection to the broker")
	}
	if id == s.checked {
		return s.replicas, nil
	}
	if err := checkInfo(conn.ConnectedServerVersion(), conn.MaxPayload()); err != nil {
		return 0, err
	}
	_, err = s.js.AccountInfo(ctx)
	switch {
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount), errors.Is(err, nats.ErrNoResponders):
		return 0, fmt.Errorf("%w: JetStream is off for this server or account; start the server with -js, or add 'jetstream {}' to its configuration", ErrUnfit)
	case err != nil:
		return 0, fmt.Errorf("asking JetStream: %w", err)
	}
	if replicas, err = s.findReplicas(ctx); err == nil {
		s.checked, s.replicas = id, replicas
	}
	return replicas, err
}

// Before 2.10 a server cannot be told to sync each write, and does not tell its time.
func checkInfo(version string, maxPayload int64) error {
	var major, minor int
	if _, err := fmt.Sscanf(version, "%d.%d", &major, &minor); err == nil && (major < 2 || major == 2 && minor < 10) {
		return fmt.Errorf("%w: it is version %s, and 2.10 or later is needed; upgrade it, or leave out --nats to use the embedded one", ErrUnfit, version)
	}
	if maxPayload < wire.LeastPayload {
		return fmt.Errorf("%w: its max_payload is %d bytes; set it to %d or more", ErrUnfit, maxPayload, wire.LeastPayload)
	}
	return nil
}

// findReplicas asks JetStream itself, because a leaf node gives its own name as that of a cluster.
// Only a clustered JetStream knows of peers. The others say that they have no such thing.
func (s *Server) findReplicas(ctx context.Context) (int, error) {
	const clusteringRequired = 10010
	clustered := false
	if s.js.Conn().ConnectedClusterName() != "" {
		// No stream has this name, so the question changes nothing.
		err := s.request(ctx, "$JS.API.STREAM.LEADER.STEPDOWN.TAPPET_NO_SUCH_STREAM")
		var refused *jetstream.APIError
		if !errors.As(err, &refused) {
			return 0, fmt.Errorf("asking JetStream whether it is clustered: %w", err)
		}
		clustered = refused.ErrorCode != clusteringRequired
	}
	switch {
	case s.asked > 1 && !clustered:
		return 0, fmt.Errorf("%w: --replicas %d needs a cluster, and its JetStream stands alone", ErrUnfit, s.asked)
	case s.asked > 0:
		return s.asked, nil
	case clustered:
		return 3, nil
	}
	return 1, nil
}

func (s *Server) request(ctx context.Context, subject string) error {
	msg, err := s.js.Conn().RequestWithContext(ctx, subject, nil)
	if err != nil {
		return err
	}
	var answer struct{ Error *jetstream.APIError }
	if err := json.Unmarshal(msg.Data, &answer); err != nil || answer.Error == nil {
		return err
	}
	return answer.Error
}
