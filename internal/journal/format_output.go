package journal

import (
	"strings"

	"github.com/tappet-rail/tappet/messages"
)

// FormatOutput writes an output as one line of words, without its sequence and time.
func FormatOutput(out *messages.Output) string {
	var b strings.Builder
	for i, w := range wordsOfOutput(out) {
		if i > 0 {
			b.WriteByte(' ')
		}
		if w.quoted {
			b.WriteString(Quote(w.text))
		} else {
			b.WriteString(Printable(w.text))
		}
	}
	return b.String()
}

// phrase collects the words of an output line. Names are marked as quoted: each is one word, whatever it holds.
type phrase []word

func (p *phrase) text(text string) {
	for field := range strings.FieldsSeq(text) {
		*p = append(*p, word{text: field})
	}
}

func (p *phrase) names(names ...string) {
	for _, name := range names {
		if name != "" {
			*p = append(*p, word{name, true})
		}
	}
}

func wordsOfOutput(out *messages.Output) phrase {
	var p phrase
	switch body := out.GetBody().(type) {
	case *messages.Output_Reply:
		p.reply(body.Reply)
	case *messages.Output_Consent:
		p.text("consent")
		p.names(body.Consent.GetElement(), body.Consent.GetPermits(), body.Consent.GetRoute())
	case *messages.Output_Withdrawal:
		p.text("withdrawn")
		p.names(body.Withdrawal.GetElement())
		p.findings(body.Withdrawal.GetFindings())
	case *messages.Output_Alarm:
		p.alarm(body.Alarm)
	default:
		p.text("empty")
	}
	return p
}

func (p *phrase) alarm(alarm *messages.Alarm) {
	if alarm.GetCleared() {
		p.text("cleared")
		p.names(alarm.GetElement(), alarm.GetKind())
		return
	}
	p.text("alarm")
	p.names(alarm.GetElement(), alarm.GetKind())
	p.text(alarm.GetCause())
}

func (p *phrase) reply(reply *messages.Reply) {
	verdict := reply.GetVerdict()
	if verdict != messages.Verdict_VERDICT_ANSWERED {
		p.text(verdict.Word())
	}
	judgesCollisions := verdict == messages.Verdict_VERDICT_SAFE || verdict == messages.Verdict_VERDICT_UNSAFE
	if reply.GetVerb() != messages.Verb_VERB_UNSPECIFIED && !judgesCollisions {
		p.text(reply.GetVerb().Word())
	}
	p.names(reply.GetSubject())
	for _, sentence := range reply.GetSentences() {
		p.text("; " + sentence)
	}
	for _, collision := range reply.GetCollisions() {
		p.text("; collision")
		p.names(collision.GetSections()...)
		for _, way := range collision.GetWays() {
			p.text(", train")
			p.names(way.GetTrain())
			p.text("via")
			p.names(way.GetSections()...)
		}
	}
	for _, offer := range reply.GetOffers() {
		p.text(";")
		p.names(offer.GetRoutes()...)
		if offer.GetTrack() != "" {
			p.text("track")
			p.names(offer.GetTrack())
		}
	}
	p.findings(reply.GetFindings())
}

func (p *phrase) findings(findings []*messages.Finding) {
	for _, finding := range findings {
		p.text(";")
		p.names(finding.GetElement(), finding.GetKind())
		p.text(finding.GetState())
		p.names(finding.GetAttributes()...)
		if finding.GetRule() != "" {
			p.text("(" + finding.GetRule() + ")")
		}
	}
}
