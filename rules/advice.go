package rules

import (
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// forAdvice is the channel as advice sees it.
type forAdvice struct{ channel *Channel }

func (v forAdvice) SetRoutes() (routes []*facts.Route) {
	for _, set := range everyRoute.All(v.channel.session, struct{}{}) {
		routes = append(routes, set.Route)
	}
	return routes
}

func (v forAdvice) Check(route *facts.Route) *messages.Reply {
	c := v.channel
	said := len(c.desk.Outputs)
	c.insert(&vocabulary.Request{Ticket: c.desk.NextTicket(), Verb: messages.Verb_VERB_CHECK, Subject: route.Name, Route: route, Silent: true})
	_, err := c.session.Fire()
	if c.note(err); len(c.desk.Outputs) == said {
		return nil
	}
	reply := c.desk.Outputs[said].GetReply()
	c.desk.Outputs = c.desk.Outputs[:said]
	return reply
}
