package lsp

import (
	"context"
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

// watchProcess returns a channel that is closed once the editor's process has ended: one that crashes may leave
// the input open, in another child. A process that cannot be seen, as from a container, is taken to live.
func watchProcess(ctx context.Context, id int) <-chan struct{} {
	parent, gone := os.Getppid(), make(chan struct{})
	if id <= 0 {
		id = parent
	}
	editor, err := os.FindProcess(id)
	if err != nil {
		return nil
	}
	// A parent that has ended still takes signals until it is waited for, but its children get another.
	hasEnded := func() bool {
		return errors.Is(editor.Signal(syscall.Signal(0)), os.ErrProcessDone) || id == parent && os.Getppid() != parent
	}
	switch {
	case runtime.GOOS == "windows": // which has no signals, but can wait for any process
		go func() {
			if _, err := editor.Wait(); err == nil {
				close(gone)
			}
		}()
	case !hasEnded():
		go closeWhen(ctx, hasEnded, gone)
	}
	return gone
}

func closeWhen(ctx context.Context, holds func() bool, done chan<- struct{}) {
	for ticks := time.Tick(time.Second); !holds(); {
		select {
		case <-ticks:
		case <-ctx.Done():
			return
		}
	}
	close(done)
}
