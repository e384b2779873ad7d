package lsp

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/polyan/polyan/internal/driver/baseline"
	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/runner"
)

// A project is the code under one polyan.toml, or under none.
type project struct {
	settings  *config.Settings
	digest    cache.Key
	known     *baseline.Baseline
	workspace *runner.Workspace
}

// projectOf reads the settings of a file again, so that they hold even if the client watches nothing.
func (s *server) projectOf(file string) (*project, error) {
	settings, err := config.Load(filepath.Dir(file), s.Flags)
	if err != nil {
		return nil, err
	}
	if settings.Baseline != "" {
		s.watch("**/" + filepath.Base(settings.Baseline))
	}
	digest := settings.Digest()
	if p := s.projects[settings.File]; p != nil && p.digest == digest {
		return p, nil
	}
	known, err := settings.ReadBaseline()
	if err != nil {
		return nil, err
	}
	progress := func(done, total int) { s.progress.update(done, total) }
	workspace := runner.NewWorkspace(settings.Configure(runner.Config{Cache: s.Cache, Progress: progress}))
	s.projects[settings.File] = &project{settings, digest, known, workspace}
	return s.projects[settings.File], nil
}

// retain frees what none of the given files needs.
func (s *server) retain(files []string) {
	for _, p := range s.projects {
		p.workspace.Retain(files)
	}
}

// check analyses the package of a document, and says so if it cannot.
func (s *server) check(ctx context.Context, snap *snapshot, d *document, explain bool) result {
	r := s.analyse(ctx, snap, d, explain)
	switch {
	case ctx.Err() != nil:
	case r.state == analysed:
		s.alarm(d.path, "")
	case r.state == broken:
		s.alarm(d.path, r.cause)
		fallthrough
	default:
		s.log(r.cause)
	}
	return r
}

func (s *server) analyse(ctx context.Context, snap *snapshot, d *document, explain bool) result {
	if d.isGone() {
		return result{state: skipped, cause: d.path + " has been moved or deleted"}
	}
	p, err := s.projectOf(d.path)
	if err != nil {
		return result{state: broken, cause: err.Error()}
	} else if p.settings.Excludes(d.path) {
		return result{state: skipped, cause: d.path + " is excluded by " + p.settings.File}
	}
	if s.progress = nil; !p.workspace.Knows(d.path) {
		s.progress = s.startProgress()
		defer s.progress.end()
	}
	outcome, err := p.workspace.Check(ctx, d.path, snap.buffers(), explain)
	switch {
	case err != nil:
		return result{state: broken, cause: err.Error()}
	case outcome.Fault != nil:
		return result{state: broken, cause: outcome.Fault.Error()}
	case len(outcome.Packages) == 0 && len(outcome.Problems) > 0:
		return result{state: uncompiled, cause: mainProblem(d, outcome.Problems)}
	case len(outcome.Packages) == 0:
		return result{state: skipped, cause: d.path + " is not part of any package for this target and these build tags"}
	}
	p.known.Apply(outcome.Findings, outcome.Packages)
	findings := slices.DeleteFunc(outcome.Findings, func(f runner.Finding) bool { return f.Written.File != d.path })
	return result{state: analysed, settings: p.settings, findings: findings, errors: outcome.Errors}
}

// mainProblem prefers one that is in the document.
func mainProblem(d *document, problems []string) string {
	return problems[max(slices.IndexFunc(problems, d.holds), 0)]
}
