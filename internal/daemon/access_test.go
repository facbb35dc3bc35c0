package daemon

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeSecret(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "secret")
	Check(t, os.WriteFile(path, data, 0o600))
	return path
}

// selfSigned is its own authority, and good for a server on loopback and for a client.
func selfSigned(t *testing.T) (files broker.Credentials, trust *x509.CertPool) {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true}
	template.Subject.CommonName = "test"
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))})
	files.CertFile = writeSecret(t, certificate)
	files.CAFile = files.CertFile
	files.KeyFile = writeSecret(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}))
	trust = x509.NewCertPool()
	trust.AppendCertsFromPEM(certificate)
	return files, trust
}

func TestTLSAndTokens(t *testing.T) {
	t.Parallel()
	files, trust := selfSigned(t)
	files.Token = "for-nats"
	d := start(t, Config{
		Stations: named(aldwick), Broker: broker.Config{Listen: "127.0.0.1:0", DataDir: t.TempDir(), Credentials: files},
		HTTP: "127.0.0.1:0", HTTPToken: "for-http", HTTPCertFile: files.CertFile, HTTPKeyFile: files.KeyFile,
		Console: func(*Daemon) (http.Handler, error) {
			return http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}), nil
		},
	})
	conn := must(broker.Dial(d.URL(), files, wire.Operator))
	defer conn.Close()
	must(conn.TLSConnectionState())
	NewDesk(t, conn, aldwick).Say("asd W1", "asd W1")
	for lack, credentials := range map[string]broker.Credentials{
		"token":       {CAFile: files.CAFile, CertFile: files.CertFile, KeyFile: files.KeyFile},
		"certificate": {CAFile: files.CAFile, Token: files.Token},
		"authority":   {CertFile: files.CertFile, KeyFile: files.KeyFile, Token: files.Token},
	} {
		if conn, err := broker.Dial(d.URL(), credentials, wire.Operator); err == nil {
			conn.Close()
			t.Errorf("connected without the %s", lack)
		}
	}

	browser := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trust}}}
	for _, try := range []struct {
		path, authorization string
		status              int
	}{
		{"/", "", 401}, {"/metrics", "", 401}, {"/metrics", "Bearer for-nats", 401}, {"/healthz", "", 200},
		{"/metrics", "Bearer for-http", 200}, {"/", "Basic OmZvci1odHRw", 200}, // ":for-http"
	} {
		request := must(http.NewRequest(http.MethodGet, d.HTTPURL()+try.path, nil))
		request.Header.Set("Authorization", try.authorization)
		response, err := browser.Do(request)
		Check(t, err)
		if response.Body.Close(); response.StatusCode != try.status {
			t.Errorf("%+v: %d", try, response.StatusCode)
		}
	}
}

func TestJoiningWithACredentialsFile(t *testing.T) {
	operator, system, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts := &server.MemAccResolver{}
	for _, key := range []nkeys.KeyPair{system, account} {
		claims := jwt.NewAccountClaims(must(key.PublicKey()))
		if key == account {
			claims.Limits.JetStreamLimits = jwt.JetStreamLimits{MemoryStorage: -1, DiskStorage: -1}
		}
		Check(t, accounts.Store(claims.Subject, must(claims.Encode(operator))))
	}
	t.Parallel()
	nats := StartServer(t, &server.Options{TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts, SystemAccount: must(system.PublicKey())})
	config := Config{Stations: named(aldwick), Broker: broker.Config{URL: nats.ClientURL()}}
	_, err := Start(t.Context(), config)
	WantIn(t, fmt.Sprint(err), "Authorization Violation")

	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	config.Broker.Credentials.CredsFile = writeSecret(t, must(jwt.FormatUserConfig(token, must(user.Seed()))))
	NewDesk(t, start(t, config).Conn(), aldwick).Say("asd W1", "asd W1")
}

func TestJoiningWithAnNKey(t *testing.T) {
	t.Parallel()
	user := must(nkeys.CreateUser())
	nats := StartServer(t, &server.Options{Nkeys: []*server.NkeyUser{{Nkey: must(user.PublicKey())}}})
	credentials := broker.Credentials{NKeyFile: writeSecret(t, must(user.Seed()))}
	d := start(t, Config{Stations: named(aldwick), Broker: broker.Config{URL: nats.ClientURL(), Credentials: credentials}})
	NewDesk(t, d.Conn(), aldwick).Say("asd W1", "asd W1")
}

// This only checks the settings. Nothing listens.
func TestHTTPOffLoopbackNeedsAToken(t *testing.T) {
	if err := checkHTTP(Config{HTTP: ":8420"}); err == nil || !strings.Contains(err.Error(), "--http-token") {
		t.Error(err)
	}
	Check(t, checkHTTP(Config{HTTP: ":8420", HTTPToken: "t"}))
	Check(t, checkHTTP(Config{HTTP: ":8420", Broker: broker.Config{AllowInsecure: true}}))
}
