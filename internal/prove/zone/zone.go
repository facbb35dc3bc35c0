// Package zone keeps what is known of running timers when nobody has said how much time passes
// between events. It is the difference-bound matrix of timed automata, over the time that each timer has left.
package zone

import (
	"time"
)

// A bound is twice a number of nanoseconds, plus 1 if the number itself is allowed.
type bound int64

const (
	belowZero  bound = 0
	atMostZero bound = 1
)

func atMost(d time.Duration) bound { return bound(d)<<1 | 1 }

func (a bound) plus(b bound) bound {
	return a + b - (a|b)&1
}

// Zone is a set of values for some timers. It never changes. The zero Zone has no timers.
type Zone struct {
	timers int
	// bounds limits each difference, row minus column, as tightly as the others imply. Place 0 is the number 0.
	bounds []bound
}

// Source says where a timer of a new zone comes from.
type Source struct {
	Was   int           // its number in the old zone, or -1 if it starts now
	After time.Duration // for which a new one runs
}

func (z Zone) at(row, column int) bound {
	if row == column {
		return atMostZero
	}
	return z.bounds[row*(z.timers+1)+column]
}

// Timers counts the timers.
func (z Zone) Timers() int { return z.timers }

// Includes tells whether z allows all that another zone of the same timers does.
func (z Zone) Includes(other Zone) bool {
	for i, limit := range z.bounds {
		if limit < other.bounds[i] {
			return false
		}
	}
	return true
}

// EndsWithin tells whether a timer surely has no more than some time left.
func (z Zone) EndsWithin(timer int, d time.Duration) bool { return z.at(timer+1, 0) <= atMost(d) }

// NoneDue is the part of z in which every timer has time left. Only then can anything else happen.
func (z Zone) NoneDue() (Zone, bool) {
	ok := true
	for i := 1; i <= z.timers && ok; i++ {
		z, ok = z.limit(0, i, belowZero)
	}
	return z, ok
}

// Due is the part of z in which a timer runs out.
func (z Zone) Due(timer int) (Zone, bool) { return z.limit(timer+1, 0, atMostZero) }

func (z Zone) limit(row, column int, to bound) (Zone, bool) {
	if z.at(column, row).plus(to) < atMostZero {
		return z, false
	}
	if to >= z.at(row, column) {
		return z, true
	}
	return build(z.timers, func(i, j int) bound { return min(z.at(i, j), z.at(i, row).plus(to).plus(z.at(column, j))) }), true
}

// Then has the timers that the sources give, after any time in which none runs past its end.
func (z Zone) Then(sources []Source) Zone {
	if len(sources) == 0 {
		return Zone{}
	}
	// A new timer is the number 0, shifted.
	origin := func(i int) (place int, shift time.Duration) {
		if i == 0 {
			return 0, 0
		}
		return sources[i-1].Was + 1, sources[i-1].After
	}
	next := build(len(sources), func(i, j int) bound {
		row, up := origin(i)
		column, down := origin(j)
		return z.at(row, column).plus(atMost(up - down))
	})
	// Time takes away the lower bounds, but for what the differences imply.
	for column := 1; column <= next.timers; column++ {
		next.bounds[column] = atMostZero
		for row := 1; row <= next.timers; row++ {
			next.bounds[column] = min(next.bounds[column], next.at(row, column))
		}
	}
	return next
}

func build(timers int, of func(row, column int) bound) Zone {
	z := Zone{timers, make([]bound, 0, (timers+1)*(timers+1))}
	for row := range timers + 1 {
		for column := range timers + 1 {
			z.bounds = append(z.bounds, of(row, column))
		}
	}
	return z
}
