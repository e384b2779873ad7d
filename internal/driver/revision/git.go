// Package revision tells what is new since a Git revision, and which proofs have been lost.
//
// It asks Git only to read: the old files become an overlay, and the work tree and the index stay as they are.
package revision

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/polyan/polyan/internal/driver/source"
)

// A Revision is a commit, as far as it differs from the work tree.
type Revision struct {
	Name  string // as the user gave it, unless that is a whole hash
	Files source.Overlay
}

// A repository is a work tree, seen from a directory in it.
type repository struct {
	dir, top string
	prefix   string // of dir, as Git writes paths
	shallow  bool
}

// Read returns a revision of the repository that holds dir. Ignored files, symbolic links
// and submodules are taken as they are now.
func Read(dir, name string) (*Revision, error) {
	repo, err := open(dir)
	if err != nil {
		return nil, err
	}
	commit, err := git(repo.top, nil, "rev-parse", "--quiet", "--verify", "--end-of-options", name+"^{commit}")
	if err != nil && repo.shallow {
		return nil, fmt.Errorf("this shallow clone lacks the revision %q; 'git fetch --unshallow' brings the history, as does fetch-depth: 0 in actions/checkout", name)
	} else if err != nil {
		return nil, fmt.Errorf("unknown revision %q: no branch, tag or commit of %s has that name", name, repo.top)
	}
	hash := strings.TrimSpace(string(commit))
	files, err := repo.filesAt(hash)
	if err != nil {
		return nil, fmt.Errorf("cannot read the revision %q: %w", name, err)
	}
	if name == hash {
		name = fmt.Sprintf("%.12s", hash)
	}
	return &Revision{name, files}, nil
}

// Describe names the commit that dir has checked out, or returns "".
func Describe(dir string) string {
	commit, err := git(dir, nil, "rev-parse", "--short=12", "HEAD")
	if err != nil {
		return ""
	}
	name := strings.TrimSpace(string(commit))
	if changes, _ := git(dir, nil, "status", "--porcelain", "--untracked-files=no"); len(changes) > 0 {
		name += " with changes"
	}
	return name
}

func open(dir string) (*repository, error) {
	if _, err := exec.LookPath("git"); err != nil {
		return nil, errors.New("git is needed to read a revision, but is not on PATH")
	}
	output, err := git(dir, nil, "rev-parse", "--is-shallow-repository", "--show-toplevel", "--show-cdup", "--show-prefix")
	lines := strings.Split(string(output), "\n")
	if err != nil {
		return nil, fmt.Errorf("there is no revision to compare with: %w", err)
	} else if len(lines) < 4 {
		return nil, fmt.Errorf("there is no revision to compare with: %s is not in a work tree", dir)
	}
	repo := &repository{dir: dir, top: filepath.FromSlash(lines[1]), prefix: lines[3], shallow: lines[0] == "true"}
	// Git resolves symbolic links, and the go command keeps them.
	if asNamed := filepath.Join(dir, lines[2]); source.SameFile(asNamed, repo.top) {
		repo.top = asNamed
	}
	return repo, nil
}

func (r *repository) path(name string) string {
	if within, ok := strings.CutPrefix(name, r.prefix); ok {
		return filepath.Join(r.dir, filepath.FromSlash(within))
	}
	return filepath.Join(r.top, filepath.FromSlash(name))
}

func (r *repository) filesAt(commit string) (source.Overlay, error) {
	untracked, err := git(r.top, nil, "ls-files", "-z", "--others", "--exclude-standard")
	if err != nil {
		return nil, err
	}
	files := source.Overlay{}
	for _, name := range fields(untracked) {
		if !strings.HasSuffix(name, "/") { // which is another repository
			files[r.path(name)] = nil
		}
	}
	// Unlike git diff, this never refreshes the index. So it may list files that were only touched.
	differences, err := git(r.top, nil, "diff-index", "-z", "--raw", "--no-renames", "--ignore-submodules", commit, "--")
	if err != nil {
		return nil, err
	}
	var paths, blobs []string
	for rest := fields(differences); len(rest) >= 2; rest = rest[2:] {
		var oldMode, newMode, blob string
		if _, err := fmt.Sscanf(rest[0], ":%s %s %s", &oldMode, &newMode, &blob); err != nil {
			return nil, fmt.Errorf("git diff-index printed %q", rest[0])
		}
		if path := r.path(rest[1]); oldMode == "000000" {
			files[path] = nil
		} else if isRegular := strings.HasPrefix(oldMode, "100"); isRegular {
			paths, blobs = append(paths, path), append(blobs, blob)
		}
	}
	contents, err := r.readBlobs(blobs)
	if err != nil {
		return nil, err
	}
	for i, path := range paths {
		if present, err := os.ReadFile(path); err == nil && bytes.Equal(present, contents[i]) {
			delete(files, path)
		} else {
			files[path] = contents[i]
		}
	}
	dropClashes(files)
	return files, nil
}

// dropClashes mends the overlay for a name that was a file and is a directory now, or the reverse,
// which the go command would refuse. What was there hides the other in any case.
func dropClashes(files source.Overlay) {
	for name, content := range files {
		for dir := filepath.Dir(name); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if _, isFile := files[dir]; isFile && content == nil {
				delete(files, name)
			} else if isFile {
				delete(files, dir)
			}
		}
	}
}

func (r *repository) readBlobs(blobs []string) (contents [][]byte, err error) {
	if len(blobs) == 0 {
		return nil, nil
	}
	output, err := git(r.top, strings.NewReader(strings.Join(blobs, "\n")+"\n"), "cat-file", "--batch=%(objectsize)")
	if err != nil {
		return nil, err
	}
	stream := bufio.NewReader(bytes.NewReader(output))
	for _, blob := range blobs {
		header, _ := stream.ReadString('\n')
		size, err := strconv.Atoi(strings.TrimSpace(header))
		if err != nil || size < 0 {
			return nil, fmt.Errorf("the repository lacks the object %s", blob)
		}
		content := make([]byte, size)
		if _, err := io.ReadFull(stream, content); err != nil {
			return nil, err
		}
		contents = append(contents, content)
		stream.Discard(len("\n"))
	}
	return contents, nil
}

func fields(output []byte) []string {
	return strings.FieldsFunc(string(output), func(r rune) bool { return r == 0 })
}

func git(dir string, input io.Reader, args ...string) ([]byte, error) {
	command := exec.Command("git", append([]string{"--no-optional-locks"}, args...)...)
	command.Dir, command.Stdin = dir, input
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return nil, errors.New(strings.TrimPrefix(strings.TrimSpace(string(exit.Stderr)), "fatal: "))
	}
	return output, err
}
