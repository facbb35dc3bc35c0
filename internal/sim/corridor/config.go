// Package corridor is a discrete-event model of a single line with sidings.
//
// Loaded trains run east and empty ones west. At every signal the model asks a
// dispatcher, a set of rules on the engine, what the train shall do. It obeys
// blindly, and watches for collisions and deadlocks by itself.
package corridor

import (
	"errors"
	"fmt"
	"time"
)

const (
	feetPerMile = 5280
	day         = 24 * time.Hour
)

// Config describes the line, its traffic and the run.
type Config struct {
	Miles       float64 // from end to end
	Sidings     int
	SidingMiles float64
	EndMiles    float64 // from each end to the nearest siding
	Blocks      int     // between two sidings

	TrainFeet   float64
	LineMPH     float64
	SidingMPH   float64 // from when the head enters a siding until the tail has left it
	StraightMPH float64 // straight over a switch, until the tail is clear; 0 for LineMPH

	LoadedPerDay, EmptyPerDay float64
	LookAhead                 int // in sidings

	Seed uint64
	Days float64 // how long trains arrive; the run goes on until the last has left
	// Trace is the time for which the trains' courses are kept, for Draw.
	Trace Window
}

// Window is a span of simulated time.
type Window struct{ From, To time.Duration }

// Default is the paper's line, for 30 days.
func Default() Config {
	return Config{
		Miles: 26, Sidings: 4, SidingMiles: 1.5, EndMiles: 2.5, Blocks: 2,
		TrainFeet: 6500, LineMPH: 45, SidingMPH: 10,
		LoadedPerDay: 25, EmptyPerDay: 25, LookAhead: 2,
		Seed: 1, Days: 30,
	}
}

// maxTrains bounds a run's time and its queues.
const maxTrains = 2_000_000

// Validate says what makes the configuration unusable.
func (c Config) Validate() error {
	for _, limit := range []struct {
		what             string
		value, low, high float64
	}{
		{"the line's length in miles", c.Miles, 0.1, 5000},
		{"the number of sidings", float64(c.Sidings), 1, 100},
		{"a siding's length in miles", c.SidingMiles, 0.01, 100},
		{"the miles from an end to its siding", c.EndMiles, 0.01, 1000},
		{"the number of blocks between sidings", float64(c.Blocks), 1, 20},
		{"the train's length in feet", c.TrainFeet, 10, 100_000},
		{"the line speed in mph", c.LineMPH, 1, 500},
		{"the siding speed in mph", c.SidingMPH, 1, c.LineMPH},
		{"the speed straight over a switch in mph", c.straightMPH(), 1, c.LineMPH},
		{"the number of loaded trains a day", c.LoadedPerDay, 0, 10_000},
		{"the number of empty trains a day", c.EmptyPerDay, 0, 10_000},
		{"the look-ahead in sidings", float64(c.LookAhead), 0, 100},
		{"the number of days", c.Days, 0.001, 10_000},
		{"the number of trains in the run", c.Days * (c.LoadedPerDay + c.EmptyPerDay), 0, maxTrains},
	} {
		if !(limit.low <= limit.value && limit.value <= limit.high) { // written so that NaN fails
			return fmt.Errorf("%s is %.10g, and must be from %.10g to %.10g", limit.what, limit.value, limit.low, limit.high)
		}
	}
	return c.validateFit()
}

// validateFit makes sure that a train at a signal stands in one block, and so leaves the switch behind it clear.
func (c Config) validateFit() error {
	for _, block := range newLine(c).blocks {
		switch feet := (block.east - block.west) * feetPerMile; {
		case feet <= 0:
			return errors.New("the sidings and the two ends leave no line between them; give more miles or fewer sidings")
		case feet < c.TrainFeet-1e-6:
			return fmt.Errorf("a train of %.0f feet does not fit block %d, which has %.0f feet", c.TrainFeet, block.number, feet)
		}
	}
	return nil
}

func (c Config) straightMPH() float64 {
	if c.StraightMPH == 0 {
		return c.LineMPH
	}
	return c.StraightMPH
}

func (c Config) trainMiles() float64 { return c.TrainFeet / feetPerMile }

func (c Config) horizon() time.Duration { return time.Duration(c.Days * float64(day)) }

// freeRun is how long a train takes alone, from its head entering the line to its tail leaving it.
func (c Config) freeRun() time.Duration {
	overSwitches := 2 * float64(c.Sidings) * c.trainMiles()
	return travel(c.Miles+c.trainMiles()-overSwitches, c.LineMPH) + travel(overSwitches, c.straightMPH())
}

func travel(miles, mph float64) time.Duration {
	return time.Duration(max(miles, 0) / mph * float64(time.Hour))
}
