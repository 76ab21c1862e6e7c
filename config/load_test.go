package config

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
)

func load(t *testing.T, file, content string, args ...string) (Config, error) {
	if file != "" {
		path := filepath.Join(t.TempDir(), file)
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		args = append(args, "--config", path)
	}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	AddFlags(flags)
	if err := flags.Parse(args); err != nil {
		return Config{}, err
	}
	return Load(flags)
}

func TestFlagBeatsVariableBeatsFileBeatsDefault(t *testing.T) {
	t.Setenv("PKDB_LISTEN", "variable:1")
	t.Setenv("PKDB_DATA_DIR", "variable")
	t.Setenv("PKDB_ROOT_PASSWORD", "007")
	t.Setenv("PKDB_SERVICE_HOST", "set by Kubernetes")
	want := Default()
	want.Listen, want.DataDir, want.RootPassword = "flag:1", "variable", "007"
	want.CacheSize, want.Tree.Imbalance, want.SlowQuery, want.LogLevel = 10_000_000, 0.25, 2*time.Second, slog.LevelWarn
	for file, content := range map[string]string{
		"a.yaml": "listen: file:1\ndata-dir: file\ncache-size: 10000000\ntree-imbalance: 0.25\nslow-query: 2s\nlog-level: warn",
		"a.toml": "listen = 'file:1'\ndata-dir = 'file'\ncache-size = 10000000\ntree-imbalance = 0.25\nslow-query = '2s'\nlog-level = 'warn'",
		"a.json": `{"listen": "file:1", "data-dir": "file", "cache-size": 10000000, "tree-imbalance": 0.25, "slow-query": "2s", "log-level": "warn"}`,
	} {
		if got, err := load(t, file, content, "--listen", "flag:1"); err != nil || got != want {
			t.Errorf("%s: got %+v, with the error %v", file, got, err)
		}
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"cache_size: 1G":             `unknown setting "cache_size"`,
		"tree:\n  leaf-size: 8":      `unknown setting "tree.leaf-size"`,
		"cache-size: lots":           `setting cache-size: "lots" is not a size`,
		"cache-size: 9999999999999G": "is not a size",
		"max-connections: 0":         "max-connections is 0, and must be from 1",
		"max-transaction-size: 4G":   "max-transaction-size is 4GiB, and must be from 1KiB to 3GiB",
		"require-tls: true":          "require-tls needs tls-cert and tls-key",
		"log-format: xml":            "must be text or json",
		"listen: [a, b]":             "setting listen: it must be a single value",
		"root-password: 007":         "setting root-password: put it in quotes",
		"listen: [":                  "reading settings from",
	} {
		if _, err := load(t, "a.yaml", content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func FuzzSize(f *testing.F) {
	for _, text := range []string{"0", "64MiB", "2 g", "1025", "-1", "1.5G"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var first, second Size
		if first.Set(text) == nil && (first < 0 || second.Set(first.String()) != nil || first != second) {
			t.Errorf("%q is %d, prints as %v, and reads back as %d", text, first, first, second)
		}
	})
}
