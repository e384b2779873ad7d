package loops_test

import (
	"cases/loops"
	"cases/run"
	"math"
	"math/rand/v2"
	"testing"
)

func numbers() []int {
	all := []int{math.MinInt, math.MinInt + 1, -1001, -1000, 999, 1000, 1001, math.MaxInt - 1, math.MaxInt}
	for n := -5; n <= 400; n++ {
		all = append(all, n)
	}
	return all
}

func TestSafe(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	coin := func() bool { return r.IntN(2) == 0 }
	loops.Overtime(new([21]int))
	for _, n := range numbers() {
		loops.Tide(n, new([2]byte))
		loops.Weave(n, new([1]int))
		loops.Fall(n)
		loops.Ledger(n, new([53]int))
		for _, patience := range numbers() {
			loops.Queue(n, patience, coin)
		}
	}
	for n := range 200 {
		loops.Favourite(make([]string, n%9), func(int) bool { return coin() })
		loops.Distances(make([]int, n))
		loops.Side(make([]byte, n))
	}
	loops.Distances(make([]int, 2000))
	loops.Side(make([]byte, 1000000))
	for range 20000 {
		moves := make([]byte, r.IntN(40))
		for i := range moves {
			moves[i] = byte(r.IntN(9))
		}
		loops.Locks(moves, new([2]string))
	}
}

func TestPanics(t *testing.T) {
	run.Panics(t, func() { loops.OvertimeIn(make([]int, 20), 60) })
	run.Panics(t, func() { loops.QueueOf(0, -1, 5, nil) })
	run.Panics(t, func() { loops.WeaveFrom(2, 1, make([]int, 1)) })
	run.Panics(t, func() { loops.DistancesInto(make([]int, 3), make([]int, 3)) })
}
