//go:build unix

// Benchmark measures polyan's time and memory, beside staticcheck's where there is something to compare.
//
// Usage, from the top of the repository:
//
//	go run ./tools/benchmark [-runs N] [std] [small] [growth] [huge] [editor]
//
// It runs the named parts, or all, and exits with status 1 if a figure misses its limit.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

const staticcheck = "honnef.co/go/tools/cmd/staticcheck@v0.8.2"

type benchmark struct {
	dir    string // for programs, caches and generated code
	runs   int
	missed bool
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("benchmark: ")
	b := &benchmark{}
	flag.IntVar(&b.runs, "runs", 3, "how many runs to take the median of")
	flag.Parse()
	if err := b.run(flag.Args()); err != nil {
		log.Fatal(err)
	}
	if b.missed {
		os.Exit(1)
	}
}

func (b *benchmark) run(names []string) (err error) {
	parts := map[string]func() error{"std": b.std, "small": b.small, "growth": b.growth, "huge": b.huge, "editor": b.editor}
	if len(names) == 0 {
		names = []string{"std", "small", "growth", "huge", "editor"}
	}
	if b.runs < 1 || slices.ContainsFunc(names, func(name string) bool { return parts[name] == nil }) {
		return errors.New("usage: benchmark [-runs N] [std] [small] [growth] [huge] [editor]")
	}
	if b.dir, err = os.MkdirTemp("", "polyan-benchmark"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if err := b.install("./cmd/polyan"); err != nil {
		return err
	}
	fmt.Printf("%s %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, name := range names {
		if err := parts[name](); err != nil {
			return err
		}
	}
	return nil
}

func (b *benchmark) install(pkg string) error {
	command := exec.Command("go", "install", pkg)
	command.Env, command.Stderr = append(command.Environ(), "GOBIN="+b.dir), os.Stderr
	return command.Run()
}

// command prepares a run of an installed tool, with the named cache for itself.
func (b *benchmark) command(cache, tool string, args ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(b.dir, tool), args...)
	command.Dir = b.dir
	command.Env = append(command.Environ(), strings.ToUpper(tool)+"_CACHE="+filepath.Join(b.dir, "cache", tool, cache))
	return command
}

// A sample is the cost of a run.
type sample struct{ seconds, cpu, megabytes float64 }

func (s sample) String() string {
	return fmt.Sprintf("%6.2f s, %6.2f s of CPU, %5.0f MB", s.seconds, s.cpu, s.megabytes)
}

// measure accepts the exit status that both tools give for findings.
func measure(command *exec.Cmd) (sample, error) {
	var complaints strings.Builder
	command.Stderr = &complaints
	start := time.Now()
	if err := command.Run(); err != nil && (command.ProcessState == nil || command.ProcessState.ExitCode() != 1) {
		return sample{}, fmt.Errorf("%v: %w\n%s", command, err, &complaints)
	}
	state := command.ProcessState
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return sample{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peak / 1e6}, nil
}

// typical returns the sample of median time, with the greatest memory of any.
func typical(samples []sample) sample {
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.seconds, b.seconds) })
	median := samples[len(samples)/2]
	for _, s := range samples {
		median.megabytes = max(median.megabytes, s.megabytes)
	}
	return median
}

func (b *benchmark) judge(what string, figure, limit float64) {
	verdict := "ok"
	if figure > limit {
		verdict, b.missed = "MISSED", true
	}
	fmt.Printf("  %-52s %8.2f  limit %-6g %s\n", what, figure, limit, verdict)
}
