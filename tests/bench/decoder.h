// What the benchmarks ask of each decoder.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>

namespace metcodes::bench {

inline void require(bool holds, const std::string& complaint) {
  if (!holds) throw std::runtime_error(complaint);
}

/// What must be the same for all decoders. Their rows differ in order, so it does not depend on that.
struct Digest {
  double count = 0, sum = 0, squares = 0;

  void add(double value) {
    count += 1;
    sum += value;
    squares += value * value;
  }
  bool matches(const Digest& other) const {
    return count == other.count && std::abs(sum - other.sum) <= 1e-6 * std::sqrt(count * squares) &&
           std::abs(squares - other.squares) <= 1e-6 * squares;
  }
};

class Decoder {
 public:
  virtual ~Decoder() = default;
  virtual void read(const std::string& path) = 0;
  virtual Digest digest() const = 0;
};

}  // namespace metcodes::bench
