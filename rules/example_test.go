package rules_test

import (
	"fmt"
	"log"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func ExampleChannel_Step() {
	loop, err := station.Load("testdata/stations/loop.yaml")
	if err != nil {
		log.Fatal(err)
	}
	channel, err := rules.NewChannel(loop, rules.Config{})
	if err != nil {
		log.Fatal(err)
	}
	channel.Step(&messages.Input{Body: &messages.Input_AllClear{AllClear: &messages.AllClear{}}})

	command := &messages.Command{Verb: messages.Verb_VERB_ROUTE, Route: "A-N1"}
	outputs := channel.Step(&messages.Input{Body: &messages.Input_Command{Command: command}})

	consent := outputs[1].GetConsent()
	fmt.Println(outputs[0].GetReply().GetVerdict().Word()+":", consent.GetElement(), "may show", consent.GetPermits())
	// Output: accepted: A may show proceed
}
