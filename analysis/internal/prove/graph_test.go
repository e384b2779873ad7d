package prove

import (
	"fmt"
	"runtime"
	"testing"
)

func TestPanicInParallelReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	defer func() {
		if cause := fmt.Sprint(recover()); cause != "fault" {
			t.Errorf("recovered %s", cause)
		}
	}()
	inParallel(make([]*Function, 8), func(*Function) { panic("fault") })
}
