package aliasing

// A Feed has a position that its last method leaves out of range.
type Feed struct {
	items []int
	next  int
}

// Reset starts over.
func (f *Feed) Reset(items []int) { f.items, f.next = items, 0 }

// Abandon tells another goroutine, and never returns.
func (f *Feed) Abandon(done chan struct{}) {
	f.next = -1
	close(done)
	for {
	}
}

// Rest can be called by that goroutine.
func (f *Feed) Rest() []int {
	return f.items[f.next:] //check:unproved
}

type starter interface{ start() }

// A watcher waits while the package is initialized.
type watcher struct{}

var (
	tested, resume = make(chan struct{}), make(chan struct{})

	// Watched receives the panic of the watcher.
	Watched = make(chan any, 1)
)

func (watcher) start() {
	defer func() { Watched <- recover() }()
	var slots [4]int
	if cursor >= 0 && cursor < len(slots) {
		tested <- struct{}{}
		<-resume
		slots[cursor]++ //check:unproved
	}
}

func launch(s starter) int {
	_, _ = resume, Watched
	go s.start()
	<-tested
	return 9
}

var cursor = launch(watcher{})

func init() { close(resume) }

// Pager returns a closure whose position is out of range only once it has panicked.
func Pager(pages *[4]int) func(to int) int {
	at := 0
	return func(to int) int {
		last := pages[at] //check:unproved
		at = to
		return last + pages[to] //check:unproved
	}
}
