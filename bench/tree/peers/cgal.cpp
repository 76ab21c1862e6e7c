// CGAL's kd-tree, built in parallel with TBB. An insertion rebuilds it, and a
// deletion takes points out of their leaves without rebalancing.
#define CGAL_LINKED_WITH_TBB
#include <CGAL/Kd_tree.h>
#include <CGAL/Orthogonal_k_neighbor_search.h>
#include <CGAL/Search_traits.h>
#include <tbb/global_control.h>

#include <boost/iterator/function_output_iterator.hpp>

#include "driver.hpp"

struct Site {
  std::array<double, DIMS> coords;
  uint64_t id;
  bool operator==(const Site&) const = default;
};

struct Coordinates {
  using result_type = const double*;
  const double* operator()(const Site& s) const { return s.coords.data(); }
  const double* operator()(const Site& s, int) const { return s.coords.data() + DIMS; }
};

using Dimension = CGAL::Dimension_tag<DIMS>;
using Search = CGAL::Orthogonal_k_neighbor_search<CGAL::Search_traits<double, Site, const double*, Coordinates, Dimension>>;

// A closed box, as a model of CGAL's FuzzyQueryItem with no fuzz.
struct Box {
  using Cell = CGAL::Kd_tree_rectangle<double, Dimension>;
  const double *lo, *hi;

  template <class F>
  static bool on_all_axes(F f) {
    for (int i = 0; i < DIMS; i++) {
      if (!f(i)) return false;
    }
    return true;
  }
  bool contains(const Site& s) const {
    return on_all_axes([&](int i) { return lo[i] <= s.coords[i] && s.coords[i] <= hi[i]; });
  }
  bool inner_range_intersects(const Cell& c) const {
    return on_all_axes([&](int i) { return lo[i] <= c.max_coord(i) && c.min_coord(i) <= hi[i]; });
  }
  bool outer_range_contains(const Cell& c) const {
    return on_all_axes([&](int i) { return lo[i] <= c.min_coord(i) && c.max_coord(i) <= hi[i]; });
  }
};

class KdTree {
 public:
  using Entry = Site;

  static Entry entry(const double* coords, uint64_t id) {
    Site s{{}, id};
    std::copy_n(coords, DIMS, s.coords.begin());
    return s;
  }

  explicit KdTree(const std::vector<Entry>& entries) { insert(entries); }

  void prepare_update() {}

  void insert(const std::vector<Entry>& entries) {
    tree.insert(entries.begin(), entries.end());
    tree.build<CGAL::Parallel_tag>();
  }

  void remove(const std::vector<Entry>& entries) {
    for (const Site& s : entries) tree.remove(s, [&](const Site& other) { return other == s; });
  }

  uint64_t knn(const double* q, unsigned k) const {
    uint64_t total = 0;
    for (const auto& [site, distance] : Search(tree, entry(q, 0), k)) total += site.id;
    return total;
  }

  uint64_t count(const double* lo, const double* hi) const {
    uint64_t n = 0;
    tree.search(boost::make_function_output_iterator(Counter{&n}), Box{lo, hi});
    return n;
  }

  void report(const double* lo, const double* hi, Ids& ids) const {
    tree.search(boost::make_function_output_iterator(Collector{&ids}), Box{lo, hi});
  }

 private:
  // CGAL assigns output iterators, which rules out lambdas that capture.
  struct Counter {
    uint64_t* n;
    void operator()(const Site&) const { ++*n; }
  };
  struct Collector {
    Ids* ids;
    void operator()(const Site& s) const { ids->push_back(s.id); }
  };

  Search::Tree tree;
};

int main() {
  tbb::global_control threads(tbb::global_control::max_allowed_parallelism, THREADS);
  return serve<KdTree>();
}
