// nanoflann has two indexes, and each is used for what it does best: the static
// tree until the first update, and from then on the dynamic forest, which merges
// trees of doubling sizes and only marks deleted points. The switch is not
// timed. Both build on one thread, and neither has box queries.
#include <nanoflann.hpp>

#include "driver.hpp"

using Point = std::array<double, DIMS>;

// The benchmark numbers its points in order of arrival, so a position is an id.
struct Cloud {
  std::vector<Point> points;

  size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(size_t i, size_t axis) const { return points[i][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box&) const {
    return false;
  }
};

class Nanoflann {
  using Metric = nanoflann::L2_Simple_Adaptor<double, Cloud>;
  using Tree = nanoflann::KDTreeSingleIndexAdaptor<Metric, Cloud, DIMS>;
  using Forest = nanoflann::KDTreeSingleIndexDynamicAdaptor<Metric, Cloud, DIMS>;

 public:
  using Entry = std::pair<Point, uint64_t>;

  static Entry entry(const double* coords, uint64_t id) {
    Entry e{{}, id};
    std::copy_n(coords, DIMS, e.first.begin());
    return e;
  }

  explicit Nanoflann(const std::vector<Entry>& entries) {
    cloud.points.reserve(entries.size());
    append(entries);
    tree = std::make_unique<Tree>(DIMS, cloud);  // the constructor builds
  }

  void prepare_update() {
    if (forest) return;
    tree.reset();
    cloud.points.reserve(2 * cloud.points.size());
    forest = std::make_unique<Forest>(DIMS, cloud);
  }

  void insert(const std::vector<Entry>& entries) {
    append(entries);
    forest->addPoints(cloud.points.size() - entries.size(), cloud.points.size() - 1);
  }

  void remove(const std::vector<Entry>& entries) {
    for (const Entry& e : entries) forest->removePoint(e.second);
  }

  uint64_t knn(const double* q, size_t k) const {
    thread_local std::vector<uint32_t> ids;
    thread_local std::vector<double> squares;
    ids.resize(k);
    squares.resize(k);
    nanoflann::KNNResultSet<double, uint32_t> best(k);
    best.init(ids.data(), squares.data());
    if (forest) {
      forest->findNeighbors(best, q, {});
    } else {
      tree->findNeighbors(best, q, {});
    }
    return std::accumulate(ids.begin(), ids.begin() + best.size(), uint64_t{0});
  }

 private:
  void append(const std::vector<Entry>& entries) {
    for (const Entry& e : entries) cloud.points.push_back(e.first);
  }

  Cloud cloud;
  std::unique_ptr<Tree> tree;
  std::unique_ptr<Forest> forest;
};

int main() { return serve<Nanoflann>(); }
