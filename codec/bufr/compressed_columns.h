// The subsets of a compressed message, collected until all are there, and then written element by element (94.6.3).
#pragma once

#include <vector>

#include "codec/bufr/bit_packer.h"
#include "codec/bufr/subset_values.h"
#include "codec/bufr/whole_numbers.h"

namespace metcodes {

class CompressedColumns {
 public:
  /// Drops the columns too.
  void clear();
  /// Keeps the columns, which may do for the next message.
  void drop_subsets();

  /// Adds the column for the next value of a subset. A nested associated field `joins` the one before. Throws Misfit.
  void add_column(const SubsetValues& values, const DataField& field, bool joins);

  /// Whether a subset agrees with the one that the columns were made for in what all must share.
  bool suits(const Plan& plan, const SubsetValues& values) const;

  /// The subset must suit. Throws Misfit.
  void add_subset(const Plan& plan, const SubsetValues& values);

  /// The most that each subset can add to the message, or to the memory in use.
  std::uint64_t bits_per_subset() const { return bits_per_subset_; }

  void write(BitPacker& out);

 private:
  /// One whose values are not in `figures_`: a text, a very wide number, or one that can't be missing.
  struct OddColumn {
    std::size_t index;
    bool joins;
    std::vector<std::uint64_t> raws;
    std::string texts;
  };
  /// A value that can't vary.
  struct Shared {
    std::size_t index;
    double number;
    std::string text;
  };

  DataField field_at(const Plan& plan, std::size_t index) const {
    return {plan, *steps_[index], encodings_[index], index};
  }
  void find_ranges();
  void write_plain(std::size_t first, std::size_t end, BitPacker& out) const;
  std::size_t write_odd(std::size_t odd, BitPacker& out);

  std::vector<const Step*> steps_;  // this and the next two are by column
  std::vector<Encoding> encodings_;
  WholeScales scales_;
  std::vector<OddColumn> odd_;
  std::vector<Shared> shared_;
  std::uint64_t bits_per_subset_ = 0;

  std::size_t subsets_ = 0;
  std::vector<std::int32_t> figures_;  // subset after subset; it may be longer
  std::vector<std::int32_t> least_, most_, any_;
};

}  // namespace metcodes
