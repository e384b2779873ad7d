package cache

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/polyan/polyan/internal/driver/atomicfile"
)

func keyOf(s string) Key { return NewHash().Strings(s).Sum() }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestValuesDoNotRunTogether(t *testing.T) {
	if NewHash().Strings("ab", "c").Sum() == NewHash().Strings("a", "bc").Sum() ||
		NewHash().Strings("a").Strings("b", "c").Sum() == NewHash().Strings("a", "b").Strings("c").Sum() {
		t.Error("different sequences have one hash")
	}
}

func TestDamageIsAMiss(t *testing.T) {
	c := New(filepath.Join(t.TempDir(), "new"), keyOf("build"))
	a, b := keyOf("a"), keyOf("b")
	c.Put(a, []byte("first"))
	c.Put(b, []byte("other"))
	if got, ok := c.Get(a); string(got) != "first" || !ok {
		t.Fatalf("got %q, %v", got, ok)
	}
	if _, ok := New(c.dir, keyOf("another build")).Get(a); ok {
		t.Error("another build sees the entry")
	}
	whole, _ := os.ReadFile(c.file(a))
	misplaced, _ := os.ReadFile(c.file(b))
	damaged := [][]byte{misplaced}
	for i := range whole {
		flipped := []byte(string(whole))
		flipped[i] ^= 1
		damaged = append(damaged, flipped, whole[:i])
	}
	for _, entry := range damaged {
		must(t, os.WriteFile(c.file(a), entry, 0o666))
		if got, ok := c.Get(a); ok {
			t.Fatalf("the entry %q gives %q", entry, got)
		}
	}
	c.Put(a, []byte("again"))
	if got, _ := c.Get(a); string(got) != "again" || c.Err() != nil {
		t.Errorf("the entry is not mended: %q, %v", got, c.Err())
	}
}

func TestReadersNeverSeeAPart(t *testing.T) {
	dir, content := t.TempDir(), strings.Repeat("x", 1<<18)
	New(dir, Key{}).Put(Key{}, []byte(content))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 20 {
				c := New(dir, Key{})
				c.Put(Key{}, []byte(content))
				if got, _ := c.Get(Key{}); string(got) != content {
					t.Errorf("got %d bytes", len(got))
				}
			}
		})
	}
	group.Wait()
}

func TestUnusableDirectory(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(file, nil, 0o666))
	c := New(file, Key{})
	c.Put(Key{}, []byte("lost"))
	c.Trim()
	if _, ok := c.Get(Key{}); ok || c.Err() == nil {
		t.Errorf("got a hit: %v, and the error %v", ok, c.Err())
	}
}

func TestTrim(t *testing.T) {
	c := New(t.TempDir(), Key{})
	unused, used := keyOf("unused"), keyOf("used")
	c.Put(unused, nil)
	c.Put(used, nil)
	foreign := filepath.Join(filepath.Dir(c.file(used)), "notes.txt")
	abandoned := filepath.Join(filepath.Dir(c.file(used)), atomicfile.TemporaryPrefix+"1")
	must(t, os.WriteFile(foreign, nil, 0o666))
	must(t, os.WriteFile(abandoned, nil, 0o666))
	old := time.Now().Add(-lifetime - time.Hour)
	for _, name := range []string{c.file(unused), c.file(used), foreign, abandoned} {
		must(t, os.Chtimes(name, old, old))
	}
	c.Get(used)
	c.Trim()
	for name, want := range map[string]bool{c.file(unused): false, c.file(used): true, foreign: true, abandoned: false} {
		if _, err := os.Stat(name); (err == nil) != want {
			t.Errorf("%s is kept: %v, want %v", name, err == nil, want)
		}
	}

	must(t, os.Chtimes(c.file(used), old, old))
	c.Trim()
	if _, ok := c.Get(used); !ok {
		t.Error("the cache is trimmed twice in a day")
	}
}
