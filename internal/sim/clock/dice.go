package clock

import (
	"math/rand/v2"
	"time"
)

// Dice are a run's one source of chance.
type Dice struct{ *rand.Rand }

// NewDice gives the same throws for the same seed.
func NewDice(seed uint64) Dice { return Dice{rand.New(rand.NewPCG(seed, 0))} }

// Chance is true with a probability.
func (d Dice) Chance(probability float64) bool { return d.Float64() < probability }

// Uniform rounds its product, so that no processor fuses it with the sum and a seed means the same everywhere.
func (d Dice) Uniform(least, most float64) float64 {
	return least + float64((most-least)*d.Float64())
}

// Between includes both ends.
func (d Dice) Between(least, most time.Duration) time.Duration {
	return least + time.Duration(d.Int64N(int64(most-least)+1))
}

// Pick takes one of the options, of which there must be some.
func Pick[T any](d Dice, options []T) T { return options[d.IntN(len(options))] }

// PickWhere takes the first option that suits, looking from a random place on.
func PickWhere[T any](d Dice, options []T, suits func(T) bool) (option T, found bool) {
	if len(options) == 0 {
		return option, false
	}
	offset := d.IntN(len(options))
	for i := range options {
		if candidate := options[(offset+i)%len(options)]; suits(candidate) {
			return candidate, true
		}
	}
	return option, false
}
