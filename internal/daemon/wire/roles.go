package wire

import (
	"fmt"
	"strings"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// Role is the last word of an input's subject, which is what permissions go by.
type Role string

// The roles. An observer has no inputs.
const (
	Field    Role = "field"
	Operator Role = "operator"
	Primary  Role = "primary"
	Observer Role = "observer"
	Tappet   Role = "tappet"
	AnyRole  Role = "*"
)

// Roles lists them all.
var Roles = []Role{Field, Operator, Primary, Observer, Tappet}

// InboxPrefix is under which the role's clients may listen for answers.
func (r Role) InboxPrefix() string { return "_INBOX." + string(r) }

// RoleOf is the one role that may send an input, or "" for an input without a body.
func RoleOf(in *messages.Input) Role {
	switch in.GetBody().(type) {
	case *messages.Input_Command:
		return Operator
	case *messages.Input_PrimaryVerdict:
		return Primary
	case *messages.Input_Tick, *messages.Input_Fault:
		return Tappet
	case nil:
		return ""
	}
	if in.GetSource() == messages.PrimarySource {
		return Primary
	}
	return Field
}

// Reason is why an input was refused, in one word out of a fixed set.
type Reason string

// The reasons.
const (
	Malformed   Reason = "malformed"
	TooLarge    Reason = "too-large"
	WrongRole   Reason = "wrong-role"
	Overloaded  Reason = "overloaded"
	Unavailable Reason = "unavailable"
	Forbidden   Reason = "forbidden"
)

// Reasons lists them all.
var Reasons = []Reason{Malformed, TooLarge, WrongRole, Overloaded, Unavailable, Forbidden}

// Refusal is why a message never reaches the channel.
type Refusal struct {
	Reason Reason
	Detail string
}

// Refuse words a refusal.
func Refuse(reason Reason, format string, args ...any) *Refusal {
	return &Refusal{Reason: reason, Detail: fmt.Sprintf(format, args...)}
}

func (r *Refusal) String() string { return string(r.Reason) + ": " + r.Detail }

// Admission is which messages count as inputs. Its zero value admits the most.
type Admission struct {
	// BinaryOnly is for journals from before JSON was admitted.
	BinaryOnly bool
	NoAllClear bool
}

// Admit decodes a message, and checks it against the role that ends its subject.
func Admit(subject string, data []byte) (*messages.Input, *Refusal) {
	return Admission{}.Admit(subject, data)
}

func (a Admission) decode(data []byte) (*messages.Input, *Refusal) {
	in := &messages.Input{}
	switch {
	case len(data) > MaxInput:
		return nil, Refuse(TooLarge, "%d bytes, and an input may have %d", len(data), MaxInput)
	case !IsJSON(data):
		if (proto.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(data, in) != nil {
			return nil, Refuse(Malformed, "not a tappet.v1.Input, in binary protobuf or in JSON")
		}
	case a.BinaryOnly:
		return nil, Refuse(Malformed, "this is JSON; send a tappet.v1.Input in binary protobuf")
	default:
		// An unknown key is refused. It is a misspelling, or it belongs to one of the
		// server's acknowledgements, which a sender can have delivered to another role's subject.
		if err := protojson.Unmarshal(trimmed(data), in); err != nil {
			return nil, Refuse(Malformed, "not a tappet.v1.Input in JSON: %.200s", strings.TrimSpace(strings.TrimPrefix(err.Error(), "proto:")))
		}
	}
	return in, nil
}

// Admit is the package's Admit, under these settings.
func (a Admission) Admit(subject string, data []byte) (*messages.Input, *Refusal) {
	in, refusal := a.decode(data)
	if refusal != nil {
		return nil, refusal
	}
	role := RoleOf(in)
	switch {
	case role == "":
		return nil, Refuse(Malformed, "the input has no body")
	case string(role) != subject[strings.LastIndexByte(subject, '.')+1:]:
		return nil, Refuse(WrongRole, "this %s belongs on the subject that ends in .%s", in.Kind(), role)
	case role != Field && in.GetSource() != "" && in.GetSource() != string(role):
		// It would count as a sign of life from that source.
		return nil, Refuse(WrongRole, "the %s may not speak for the source %q", role, in.GetSource())
	case a.NoAllClear && in.GetAllClear() != nil:
		return nil, Refuse(Forbidden, "this daemon takes no 'all clear' (--all-clear=false); report each element")
	}
	return in, nil
}
