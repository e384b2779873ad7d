package traps

type queue []int

// Drop empties q.
func (q *queue) Drop() { *q = nil }

// A Line has the methods of its queue.
type Line struct {
	queue
	served int
}

// Join adds n to the line.
func (l *Line) Join(n int) { l.queue = append(l.queue, n) }

// Serve moves on.
func (l *Line) Serve() {
	if l.served < len(l.queue) {
		l.served++
	}
}

// Waiting would be safe if only this package could change the queue.
func (l *Line) Waiting() []int {
	return l.queue[l.served:] //check:unproved
}

type hiddenLine struct{ queue }

// DropThroughInterface changes a field that no code names.
func DropThroughInterface() int {
	l := &hiddenLine{queue{1}}
	interface{ Drop() }(l).Drop()
	return l.queue[0] //check:unproved
}
