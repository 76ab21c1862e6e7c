package main

import (
	"crypto/sha256"
	"embed"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"unsafe"
)

//go:embed peers
var peerSources embed.FS

const installHint = "the peers need a C++ compiler and their headers; on Debian:\n" +
	"  apt-get install g++ libboost-dev libcgal-dev libtbb-dev libnanoflann-dev"

var (
	boost     = peerNamed("Boost", "boost.cpp")
	cgal      = peerNamed("CGAL", "cgal.cpp", "-ltbb")
	nanoflann = peerNamed("nanoflann", "nanoflann.cpp")
)

// A peer is a C++ driver in a process of its own. peers/driver.hpp defines the
// protocol.
type peer struct {
	cmd *exec.Cmd
	in  io.WriteCloser
	out io.Reader
}

func peerNamed(name, source string, libraries ...string) contender {
	return contender{name, func(dims int) (system, error) {
		program, err := compile(source, dims, libraries)
		if err != nil {
			return nil, err
		}
		p := &peer{cmd: exec.Command(program)}
		p.cmd.Stderr = os.Stderr
		if p.in, err = p.cmd.StdinPipe(); err != nil {
			return nil, err
		}
		if p.out, err = p.cmd.StdoutPipe(); err != nil {
			return nil, err
		}
		return p, p.cmd.Start()
	}}
}

// compile returns the path of a driver, which it keeps in the user's cache under
// a hash of its source and flags.
func compile(source string, dims int, libraries []string) (string, error) {
	args := slices.Concat([]string{
		"-std=c++20", "-O3", "-march=native", "-DNDEBUG", "-pthread",
		fmt.Sprint("-DDIMS=", dims), fmt.Sprint("-DTHREADS=", threads), source,
	}, libraries)
	hash := sha256.New()
	hash.Write(fmt.Append(nil, args))
	texts := map[string][]byte{}
	for _, name := range []string{source, "driver.hpp"} {
		text, err := peerSources.ReadFile("peers/" + name)
		if err != nil {
			return "", err
		}
		hash.Write(text)
		texts[name] = text
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "pkdb-bench", fmt.Sprintf("%x", hash.Sum(nil)[:8]))
	program := filepath.Join(dir, "driver")
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}

	log.Printf("compiling %s for %d dimensions", source, dims)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	for name, text := range texts {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o644); err != nil {
			return "", err
		}
	}
	cmd := exec.Command("g++", append(args, "-o", "driver.new")...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("compiling %s: %w\n%s\n%s", source, err, output, installHint)
	}
	return program, os.Rename(program+".new", program)
}

func (p *peer) do(r request) (reply, error) {
	if r.op > opReport {
		return reply{}, errUnsupported
	}
	head := []uint64{uint64(r.op), uint64(r.k), uint64(len(r.coords)), uint64(len(r.ids))}
	for _, part := range [][]byte{bytesOf(head), bytesOf(r.coords), bytesOf(r.ids)} {
		if _, err := p.in.Write(part); err != nil {
			return reply{}, err
		}
	}
	var got struct {
		Measurement reading
		Answers     uint64
	}
	if err := binary.Read(p.out, binary.NativeEndian, &got); err != nil {
		return reply{}, err
	}
	if got.Measurement[elapsedTime] < 0 {
		return reply{}, errUnsupported
	}
	answers := make([]uint64, got.Answers)
	_, err := io.ReadFull(p.out, bytesOf(answers))
	return reply{got.Measurement, answers}, err
}

func bytesOf[T uint64 | float64](words []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words))
}

func (p *peer) pid() int { return p.cmd.Process.Pid }

func (p *peer) close() error { return errors.Join(p.in.Close(), p.cmd.Wait()) }
