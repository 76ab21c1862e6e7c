// Boost.Geometry's R-tree, bulk-loaded by packing. It builds and updates on one
// thread, having no other way.
#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <cstring>

#include "driver.hpp"

namespace bg = boost::geometry;
namespace bgi = boost::geometry::index;

class RTree {
  using Point = bg::model::point<double, DIMS, bg::cs::cartesian>;

 public:
  using Entry = std::pair<Point, uint64_t>;

  static Entry entry(const double* coords, uint64_t id) { return {point(coords), id}; }

  explicit RTree(const std::vector<Entry>& entries) : tree(entries.begin(), entries.end()) {}

  void prepare_update() {}
  void insert(const std::vector<Entry>& entries) { tree.insert(entries.begin(), entries.end()); }
  void remove(const std::vector<Entry>& entries) { tree.remove(entries.begin(), entries.end()); }

  uint64_t knn(const double* q, unsigned k) const {
    uint64_t total = 0;
    tree.query(bgi::nearest(point(q), k), each([&](const Entry& e) { total += e.second; }));
    return total;
  }

  uint64_t count(const double* lo, const double* hi) const {
    return tree.query(inside(lo, hi), each([](const Entry&) {}));
  }

  void report(const double* lo, const double* hi, Ids& ids) const {
    tree.query(inside(lo, hi), each([&](const Entry& e) { ids.push_back(e.second); }));
  }

 private:
  static Point point(const double* coords) {
    Point p;
    std::memcpy(static_cast<void*>(&p), coords, sizeof p);
    return p;
  }

  static auto inside(const double* lo, const double* hi) -> decltype(bgi::intersects(bg::model::box<Point>())) {
    return bgi::intersects(bg::model::box<Point>(point(lo), point(hi)));
  }

  template <class F>
  static boost::function_output_iterator<F> each(F f) {
    return boost::make_function_output_iterator(f);
  }

  bgi::rtree<Entry, bgi::quadratic<16>> tree;
};

int main() { return serve<RTree>(); }
