package runner

import (
	"cmp"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

type alarmKey struct{ element, kind string }

func compareAlarms(a, b alarmKey) int {
	return cmp.Or(cmp.Compare(a.element, b.element), cmp.Compare(a.kind, b.kind))
}

// ledger is the consents and alarms that a run of outputs leaves in force.
type ledger struct {
	consents map[string]*messages.Consent
	alarms   map[alarmKey]*messages.Alarm
}

func ledgerOf(consents []*messages.Consent, alarms []*messages.Alarm) ledger {
	l := ledger{consents: map[string]*messages.Consent{}, alarms: map[alarmKey]*messages.Alarm{}}
	for _, consent := range consents {
		l.consents[consent.GetElement()] = consent
	}
	for _, alarm := range alarms {
		l.alarms[alarmKey{alarm.GetElement(), alarm.GetKind()}] = alarm
	}
	return l
}

func (l ledger) apply(outputs []*messages.Output) {
	for _, out := range outputs {
		switch body := out.GetBody().(type) {
		case *messages.Output_Consent:
			l.consents[body.Consent.GetElement()] = body.Consent
		case *messages.Output_Withdrawal:
			delete(l.consents, body.Withdrawal.GetElement())
		case *messages.Output_Alarm:
			if key := (alarmKey{body.Alarm.GetElement(), body.Alarm.GetKind()}); body.Alarm.GetCleared() {
				delete(l.alarms, key)
			} else {
				l.alarms[key] = body.Alarm
			}
		}
	}
}

func (l ledger) consentList() []*messages.Consent {
	return slices.SortedFunc(maps.Values(l.consents), func(a, b *messages.Consent) int {
		return cmp.Compare(a.GetElement(), b.GetElement())
	})
}

// corrections are what someone who believes l must hear, if truth is what holds. They never give a consent.
func (l ledger) corrections(truth ledger, at place, why string) []*messages.Output {
	var outputs []*messages.Output
	for _, consent := range l.consentList() {
		if !proto.Equal(consent, truth.consents[consent.GetElement()]) {
			outputs = append(outputs, &messages.Output{Body: &messages.Output_Withdrawal{Withdrawal: &messages.Withdrawal{
				Element: consent.GetElement(), Findings: []*messages.Finding{{Element: self, Kind: "undefined", State: why}},
			}}})
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(l.alarms), compareAlarms) {
		if truth.alarms[key] == nil {
			ended := &messages.Alarm{Element: key.element, Kind: key.kind, Cause: why, Cleared: true}
			outputs = append(outputs, &messages.Output{Body: &messages.Output_Alarm{Alarm: ended}})
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(truth.alarms), compareAlarms) {
		if l.alarms[key] == nil {
			outputs = append(outputs, &messages.Output{Body: &messages.Output_Alarm{Alarm: truth.alarms[key]}})
		}
	}
	for _, out := range outputs {
		out.Sequence, out.TimeUnixNano = at.sequence, at.time
	}
	return outputs
}
