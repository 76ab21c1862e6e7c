// The part of a peer's driver that does not depend on the library: it reads
// requests from standard input, times them, and writes replies. All words are
// 64 bits, in the machine's byte order.
//
//   request: op, k, number of coordinates, number of ids, coordinates, ids
//   reply:   elapsed and processor time (negative if unsupported), number of
//            answers, answers
//
// Reading a request and converting it to the library's types is not timed, nor
// is destroying the previous index. DIMS and THREADS come from the compiler's
// command line.
#pragma once

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <memory>
#include <numeric>
#include <thread>
#include <vector>

// In the order of the constants in system.go.
enum class Op : uint64_t { build, memory, grow_heap, insert, remove, knn, knn_batch, count, report };

using Ids = std::vector<uint64_t>;

struct Reading {
  double elapsed, processor;
};

struct Request {
  Op op;
  uint64_t k;
  std::vector<double> coords;
  Ids ids;
};

template <class T>
bool read_words(T* words, size_t n) {
  return std::fread(words, 8, n, stdin) == n;
}

inline bool read_request(Request& r) {
  uint64_t head[4];
  if (!read_words(head, 4)) return false;
  r = {Op(head[0]), head[1], std::vector<double>(head[2]), Ids(head[3])};
  return read_words(r.coords.data(), head[2]) && read_words(r.ids.data(), head[3]);
}

inline void write_reply(Reading measurement, const Ids& answers) {
  uint64_t n = answers.size();
  std::fwrite(&measurement, 8, 2, stdout);
  std::fwrite(&n, 8, 1, stdout);
  std::fwrite(answers.data(), 8, n, stdout);
  std::fflush(stdout);
}

template <class F>
Reading milliseconds(F f) {
  const std::clock_t busy = std::clock();
  const auto start = std::chrono::steady_clock::now();
  f();
  return {std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count(),
          1000.0 * (std::clock() - busy) / CLOCKS_PER_SEC};
}

// Resident memory, since TBB allocates outside malloc's accounts.
inline double resident_bytes() {
  malloc_trim(0);
  double size = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * sysconf(_SC_PAGESIZE);
}

// Sets answers[i] to query(i, buffer) on all threads, and returns the time.
template <class F>
Reading answer_all(Ids& answers, size_t n, F query) {
  static std::array<Ids, THREADS> buffers;
  answers.resize(n);
  const size_t step = n / 512 + 1;
  std::atomic<size_t> next{0};
  return milliseconds([&] {
    std::vector<std::jthread> threads;
    for (Ids& kept : buffers) {
      threads.emplace_back([&] {
        Ids buffer = std::move(kept);
        for (size_t from; (from = next.fetch_add(step)) < n;) {
          for (size_t i = from; i < std::min(n, from + step); i++) {
            buffer.clear();
            answers[i] = query(i, buffer);
          }
        }
        kept = std::move(buffer);
      });
    }
  });
}

inline uint64_t sum(const Ids& ids) { return std::accumulate(ids.begin(), ids.end(), uint64_t{0}); }

// Index wraps a library. It has a type Entry, made by Index::entry; a
// constructor, insert and remove, which take vectors of them; prepare_update,
// which is not timed; knn, which returns the sum of the ids; and, if the
// library has box queries, count and report.
template <class Index>
int serve() {
  // Freed memory stays mapped, as in Go, so repeats pay for no page faults.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);

  std::unique_ptr<Index> index;
  for (Request r; read_request(r);) {
    std::vector<typename Index::Entry> entries;
    entries.reserve(r.ids.size());
    for (size_t i = 0; i < r.ids.size(); i++) entries.push_back(Index::entry(&r.coords[i * DIMS], r.ids[i]));

    const double* coords = r.coords.data();
    const size_t points = r.coords.size() / DIMS;
    Reading measurement{-1, -1};
    Ids answers;
    switch (r.op) {
      case Op::build:
        index.reset();
        measurement = milliseconds([&] { index = std::make_unique<Index>(entries); });
        break;
      case Op::memory: {
        index.reset();
        const double before = resident_bytes();
        index = std::make_unique<Index>(entries);
        measurement.elapsed = measurement.processor = (resident_bytes() - before) / points;
        break;
      }
      case Op::grow_heap:
        measurement = milliseconds([] {
          std::vector<char> spare(256 << 20, 1);
          asm volatile("" : : "r"(spare.data()) : "memory");  // keeps the writes
        });
        break;
      case Op::insert:
        index->prepare_update();
        measurement = milliseconds([&] { index->insert(entries); });
        break;
      case Op::remove:
        index->prepare_update();
        measurement = milliseconds([&] { index->remove(entries); });
        break;
      case Op::knn:
      case Op::knn_batch:
        measurement = answer_all(answers, points, [&](size_t i, Ids&) { return index->knn(coords + i * DIMS, r.k); });
        break;
      case Op::count:
      case Op::report:
        if constexpr (requires { index->count(coords, coords); }) {
          measurement = answer_all(answers, points / 2, [&](size_t i, Ids& ids) {
            const double *lo = coords + 2 * i * DIMS, *hi = lo + DIMS;
            if (r.op == Op::count) return index->count(lo, hi);
            index->report(lo, hi, ids);
            return sum(ids);
          });
        }
        break;
    }
    write_reply(measurement, answers);
  }
  std::_Exit(0);  // spares the time it takes to destroy the index
}
