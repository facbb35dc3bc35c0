package wire

import (
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/journal"
)

// Clients have these names written into them.
func TestSubjectsNeverChange(t *testing.T) {
	s := StationNamed("Aldwick")
	got := strings.Join([]string{s.Input(Field), s.Request(Operator), s.Output(), s.Pulse(), string(StationNamed("Köln Süd"))}, " ")
	const want = "tappet.Aldwick.input.field tappet.Aldwick.request.operator tappet.Aldwick.output tappet.Aldwick.heartbeat K_ln_S_d-36ee6749"
	if got != want {
		t.Error(got)
	}
}

func TestEachInputHasOneRole(t *testing.T) {
	for line, want := range map[string]Role{
		"status W1 left": Field, "all clear": Field, "heartbeat east": Field, "from east 7 status W1 left": Field,
		"heartbeat primary": Primary, "from primary status W1 left": Primary, "primary accepted": Primary,
		"route A-N2": Operator, "tick": Tappet, "fault ended": Tappet,
		"from primary route A-N2": "", "from east asd W1": "", "from east primary accepted": "",
	} {
		in, err := journal.ParseInput(line)
		if err != nil {
			t.Fatal(err)
		}
		if strings.HasPrefix(line, "from east primary") {
			in.Source = "east"
		}
		data, _ := proto.Marshal(in)
		for _, role := range Roles {
			if _, refusal := Admit(Station("S").Input(role), data); (refusal == nil) != (role == want) {
				t.Errorf("%q as %s: %v", line, role, refusal)
			}
		}
	}
}

func FuzzAdmit(f *testing.F) {
	f.Add("tappet.S.input.field", []byte("\x32\x04\x0a\x02W1"))
	f.Add("tappet.S.input.operator", []byte(`{"stream":"S","seq":1}`))
	f.Fuzz(func(t *testing.T, subject string, data []byte) {
		in, refusal := Admit(subject, data)
		if (in == nil) == (refusal == nil) || in != nil && !strings.HasSuffix(subject, string(RoleOf(in))) {
			t.Errorf("%v, %v", in, refusal)
		}
	})
}

func FuzzNames(f *testing.F) {
	for _, name := range []string{"", "a", "a.b", ">", "_INBOX.a", "_INBOX.*", "_INBOX.a b", "_INBOX.", "_INBOXa.b", "_INBOX.a\r\nPUB", strings.Repeat("é", 99)} {
		f.Add(name)
	}
	plain := regexp.MustCompile(`\A[A-Za-z0-9_-]{1,48}\z`)
	f.Fuzz(func(t *testing.T, name string) {
		if station := StationNamed(name); !plain.MatchString(string(station)) || StationNamed(string(station)) != station {
			t.Errorf("station %q", station)
		}
		if IsInbox(name) && (!server.IsValidPublishSubject(name) || !server.SubjectsCollide(name, "_INBOX.>")) {
			t.Error("taken for an inbox")
		}
	})
}
