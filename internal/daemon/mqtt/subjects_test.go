package mqtt

import (
	"net/netip"
	"os/exec"
	"strconv"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

func TestTopicsAreSpeltAsTheServerSpellsThem(t *testing.T) {
	Require(t, "mosquitto_pub")
	address := netip.MustParseAddrPort(FreeAddress(t))
	host, port := address.Addr().String(), int(address.Port())
	conn := Connect(t, StartServer(t, &server.Options{MQTT: server.MQTTOpts{Host: host, Port: port}}).ClientURL())
	for _, topic := range []string{"track/sensor/T1", "/trains/track/60W3.1", "a//b/", "track/$state", "x/Köln"} {
		heard, err := conn.SubscribeSync(subjectOf(topic))
		Check(t, err)
		Check(t, conn.Flush())
		Check(t, exec.Command("mosquitto_pub", "-h", host, "-p", strconv.Itoa(port), "-t", topic, "-m", "x").Run())
		msg, err := heard.NextMsg(Patience)
		if Check(t, err); topicOf(msg.Subject) != topic || msg.Header.Get(fromMQTT) == "" {
			t.Errorf("%q came as %q with %v", topic, msg.Subject, msg.Header)
		}
	}
}
