// The subsets of a compressed message, collected element by element until all are there (regulation 94.6.3).
#pragma once

#include <vector>

#include "codec/bufr/bit_packer.h"
#include "codec/bufr/subset_values.h"

namespace metcodes {

class CompressedColumns {
 public:
  void clear();

  /// Takes the next value of the first subset. A nested associated field `joins` the one before it. Throws Misfit.
  void add_column(const SubsetValues& values, const DataField& field, bool joins);

  /// Takes a later subset, unless it differs from the first in what all must share. Throws Misfit.
  bool add_subset(const Plan& plan, const SubsetValues& values);

  /// The most that each subset can add to the message.
  std::uint64_t bits_per_subset() const { return bits_per_subset_; }

  void write(BitPacker& out);

 private:
  struct Column {
    const Step* step;
    Encoding encoding;
    bool joins;
    std::uint64_t raw;   // of the first subset
    std::size_t stored;  // in `raws_` once it varies, or in `texts_`
  };

  bool fits_first(const Plan& plan, const SubsetValues& values);
  std::vector<std::uint64_t>& raws_of(Column& column);
  void write_number(Column& column, BitPacker& out);
  void write_text(const Column& column, BitPacker& out) const;

  std::vector<Column> columns_;
  std::vector<std::uint64_t> constants_;  // by column: the first subset's number as it was given, while all have had it
  std::vector<std::size_t> shared_;       // the columns that can't vary
  std::vector<std::vector<std::uint64_t>> raws_;  // may be longer than needed
  std::vector<std::string> texts_;
  std::size_t raws_used_ = 0, subsets_ = 1;
  std::uint64_t bits_per_subset_ = 0;
};

}  // namespace metcodes
