//go:build unix

package systemtest

import (
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	Check(t, err)
	return string(text)
}

func TestAlertRules(t *testing.T) {
	t.Parallel()
	for _, alert := range regexp.MustCompile(`alert: (\w+)`).FindAllStringSubmatch(read(t, "../prometheus/alerts.yml"), -1) {
		if !strings.Contains(read(t, "../prometheus/alerts_test.yml"), alert[1]) || !strings.Contains(read(t, "../../docs/reference/monitoring.md"), alert[1]) {
			t.Errorf("%s lacks a test, or its line in the manual", alert[1])
		}
	}
	Require(t, "promtool")
	succeed(t, exec.Command("promtool", "test", "rules", "../prometheus/alerts_test.yml"))
	succeed(t, exec.Command("promtool", "check", "config", "../prometheus/prometheus.yml"))
	succeed(t, exec.Command("promtool", "check", "config", "--syntax-only", "../container/prometheus.yml"))
}

// startPrometheus runs the shipped configuration, only faster and against the test's own daemon.
func startPrometheus(t *testing.T, target string) (ask func(query string) bool) {
	dir, address := t.TempDir(), FreeAddress(t)
	config := strings.NewReplacer("127.0.0.1:8420", target, "5s", "1s").Replace(read(t, "../prometheus/prometheus.yml"))
	if !strings.Contains(config, target) {
		t.Fatal("the configuration has another target than the daemon's default address")
	}
	Check(t, os.WriteFile(filepath.Join(dir, "prometheus.yml"), []byte(config), 0o600))
	Check(t, os.WriteFile(filepath.Join(dir, "alerts.yml"), []byte(read(t, "../prometheus/alerts.yml")), 0o600))
	spawn(t, nil, "prometheus", "--config.file", filepath.Join(dir, "prometheus.yml"), "--storage.tsdb.path", dir, "--web.listen-address", address)
	return func(query string) bool {
		_, body := Get("http://" + address + "/api/v1/query?query=" + url.QueryEscape(query))
		return strings.Contains(body, `"value":`) && !strings.Contains(body, `"NaN"`)
	}
}

func TestPrometheusAnswersEveryDashboardQuery(t *testing.T) {
	t.Parallel()
	Require(t, "prometheus")
	address := FreeAddress(t)
	d := spawnDaemon(t, nil, "--listen", address, "--data", t.TempDir())
	d.awaitReady()
	ask := startPrometheus(t, d.http)
	desk := NewDesk(t, Connect(t, address), aldwick)
	desk.Say("all clear")
	desk.Say("status W1 trailed", "alarm")

	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	Check(t, json.Unmarshal([]byte(read(t, "../grafana/dashboard.json")), &dashboard))
	queries := []string{`ALERTS{alertname="TappetAlarm", alertstate="firing", station="Aldwick", kind="trailed"}`}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, target.Expr)
		}
	}
	queries = append(queries, regexp.MustCompile(`tappet_\w+`).FindAllString(read(t, "../prometheus/alerts.yml"), -1)...)
	for _, query := range queries {
		query = strings.NewReplacer("$station", aldwick, "$__rate_interval", "1m").Replace(query)
		Eventually(t, "an answer to "+query, func() bool {
			desk.Say("check A-N2")
			return ask(query)
		})
	}

	_, page := Get("http://" + d.http + "/metrics")
	lint := exec.Command("promtool", "check", "metrics")
	lint.Stdin = strings.NewReader(page)
	succeed(t, lint)
	for _, name := range regexp.MustCompile(`# TYPE (tappet_\w+)`).FindAllStringSubmatch(page, -1) {
		if !strings.Contains(read(t, "../../docs/reference/monitoring.md"), name[1]) {
			t.Errorf("the manual lacks %s", name[1])
		}
	}
}
