package storage

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// filesIn returns the content of every file under dir.
func filesIn(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var content []byte
			content, err = os.ReadFile(path)
			files[strings.TrimPrefix(path, dir)] = string(content)
		}
		return err
	}))
	return files
}

// filledDirectory returns a closed store and what it holds.
func filledDirectory(t *testing.T) (string, world) {
	dir, w := t.TempDir(), newWorkload(0)
	s, err := Open(dir, smallOptions)
	must(t, err)
	for range 25 {
		must(t, w.step(s))
	}
	must(t, s.Close())
	return dir, w.acknowledged
}

func TestOpenRefusesAndLeavesAlone(t *testing.T) {
	for name, c := range map[string]struct{ file, content, want string }{
		"a later format":    {formatFile, "pkdb format 3\n", `unknown format, "pkdb format 3"`},
		"an empty FORMAT":   {formatFile, "", "unknown format"},
		"somebody's papers": {"thesis.tex", "", "not a pkdb data directory: it holds thesis.tex"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			must(t, os.WriteFile(filepath.Join(dir, c.file), []byte(c.content), 0o600))
			before := filesIn(t, dir)
			if _, err := Open(dir, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
			if after := filesIn(t, dir); !reflect.DeepEqual(before, after) {
				t.Errorf("the directory went from %q to %q", before, after)
			}
		})
	}
}

func TestDirectoryIsPrivateAndOpensOnce(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a", "b")
	s, err := Open(dir, Options{})
	must(t, err)
	if info, err := os.Stat(dir); err != nil || info.Mode().Perm() != privateDir {
		t.Errorf("the directory is %v, with the error %v", info, err)
	}
	link := filepath.Join(t.TempDir(), "link")
	must(t, os.Symlink(dir, link))
	for _, path := range []string{dir, link} {
		if _, err := Open(path, Options{}); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Errorf("a second Open of %s gave %v", path, err)
		}
	}
	must(t, s.Close())
	if _, err := s.Begin(false); !errors.Is(err, ErrClosed) {
		t.Errorf("Begin after Close gave %v", err)
	}
}

func TestDamagedFileGivesAnErrorOrTheRightAnswer(t *testing.T) {
	source, want := filledDirectory(t)
	r, refused := newRand(t, 0), 0
	for name, content := range filesIn(t, source) {
		for trial := range min(len(content), 24) {
			files := vfs.NewMem()
			_, err := vfs.Clone(vfs.Default, files, source, "data")
			must(t, err)
			spoiled := []byte(content)
			switch at := r.IntN(len(content)); trial {
			case 0:
				must(t, files.Remove("data"+name))
			case 1:
				must(t, writeFile(files, "data"+name, spoiled[:at]))
			default:
				spoiled[at] ^= 1 << r.IntN(8)
				must(t, writeFile(files, "data"+name, spoiled))
			}
			s, err := openOn(files, "data", smallOptions)
			var got world
			if err == nil {
				got, err = readWorld(s)
				_ = s.Close()
			}
			if err != nil {
				refused++
			} else if !reflect.DeepEqual(got, want) {
				t.Errorf("damage %d to %s changed the answers", trial, name)
			}
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}
