package aliasing_test

import (
	"testing"

	"cases/aliasing"
	"cases/run"
)

func TestGoroutines(t *testing.T) {
	if <-aliasing.Watched == nil {
		t.Error("the watcher did not panic")
	}

	turn := aliasing.Pager(new([4]int))
	run.Panics(t, func() { turn(4) })
	run.Panics(t, func() { turn(0) })

	feed, done := new(aliasing.Feed), make(chan struct{})
	go feed.Abandon(done)
	<-done
	run.Panics(t, func() { feed.Rest() })
}
