package main

import (
	"fmt"
	"slices"
)

const hobbies = 5

// A person is what the check of a seating knows of a guest.
type person struct {
	sex     int32
	hobbies uint // a bit for each
}

func mannersWorkload(guests int32) workload {
	const guestTemplate, tableTemplate, counterTemplate, contextTemplate = 0, 1, 2, 3
	w := workload{
		name: "manners", units: 1, templates: []string{"guest", "table", "counter", "context"},
		rules: mannersRules,
		fact: func(r record) any {
			switch r.template {
			case guestTemplate:
				return &guest{r.slots[0], r.slots[1], r.slots[2]}
			case tableTemplate:
				return &table{r.slots[0]}
			case counterTemplate:
				return &counter{r.slots[0]}
			default:
				return &party{stage(r.slots[0])}
			}
		},
	}
	random, people := seeded(), make([]person, guests)
	for name, draw := range random.Perm(int(guests)) {
		people[name].sex = int32(draw % 2)
		for _, hobby := range random.Perm(hobbies)[:2+random.IntN(hobbies-1)] {
			people[name].hobbies |= 1 << hobby
			w.events = append(w.events, record{guestTemplate, [4]int32{int32(name), people[name].sex, int32(hobby)}})
		}
	}
	w.events = append(w.events, record{tableTemplate, [4]int32{guests}}, record{counterTemplate, [4]int32{1}}, record{template: contextTemplate})
	// Engines break ties differently, so the digest is only that the seating is valid.
	w.digest = func(places []record) (uint64, error) { return 1, checkSeating(people, places) }
	return w
}

// checkSeating takes a seat and a guest from each record.
func checkSeating(people []person, places []record) error {
	if len(places) != len(people) {
		return fmt.Errorf("%w: %d seats for %d guests", errDifferentWork, len(places), len(people))
	}
	slices.SortFunc(places, func(a, b record) int { return int(a.slots[0] - b.slots[0]) })
	seated := map[int32]bool{}
	for i, p := range places {
		seat, name := p.slots[0], p.slots[1]
		if int(seat) != i+1 || seated[name] {
			return fmt.Errorf("%w: seat %d or guest %d is used twice", errDifferentWork, seat, name)
		}
		seated[name] = true
		if i == 0 {
			continue
		}
		if left, right := people[places[i-1].slots[1]], people[name]; left.sex == right.sex || left.hobbies&right.hobbies == 0 {
			return fmt.Errorf("%w: the guests at seats %d and %d do not suit each other", errDifferentWork, seat-1, seat)
		}
	}
	return nil
}
