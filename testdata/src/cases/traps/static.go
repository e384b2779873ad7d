package traps

type starter interface{ start() }

type slicer struct{}

func (slicer) start() {
	_ = sliced[0] //check:unproved
}

type raiser struct{}

func (raiser) start() { level = 9 }

func failureOf(f func()) (failure any) {
	defer func() { failure = recover() }()
	f()
	return nil
}

func failureAt(i int) (failure any) {
	defer func() { failure = recover() }()
	return [4]any{}[i] //check:unproved
}

// The compiler gives sliced its value only after the first call, but level its own before the second.
var (
	SlicedFailure = failureOf(starter(slicer{}).start)
	sliced        = (&[3]int{1, 2, 3})[:]

	_            = failureOf(starter(raiser{}).start)
	level        = 1
	LevelFailure = failureAt(level)
)
