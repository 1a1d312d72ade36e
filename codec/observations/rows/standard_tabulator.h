// Turns decoded messages into the rows of the STANDARD layout. One thread uses it at a time.
#pragma once

#include "codec/observations/rows/standard_rows.h"
#include "codec/observations/rows/tabulator.h"
#include "codec/observations/schema/per_plan.h"

namespace metcodes::standard {

class Tabulator final : Placer::Listener {
 public:
  /// Valid until a message with another plan comes.
  const Binding& bind(const Message& message);

  /// Appends the rows of `count` subsets from `first` (from 0) to `batches`, which has an entry for each of layers();
  /// null skips a layer. Memory grows with `count` times Block::slot_count, so take a large message in parts.
  void append(const Message& message, MessageLabel label, std::uint32_t first, std::uint32_t count,
              std::span<Batch* const> batches);

  /// Adds to `rows`, by layer, how many append would give. Returns how many of the subsets give none.
  /// Counting may cost as much as appending, so it can also append to `batches`.
  std::uint32_t count(const Message& message, std::uint32_t first, std::uint32_t count, std::span<std::uint64_t> rows,
                      MessageLabel label = {}, std::span<Batch* const> batches = {});

 private:
  /// Calls `take(subset, target, rows)` for each subset and each of its targets that has a batch for texts.
  template <typename Take>
  void build(const Message& message, std::uint32_t first, std::uint32_t count, std::span<Batch* const> texts,
             const Take& take);
  void stop(const Route::Event& event, double value) override;

  PerPlan<Binding> bindings_;
  const Binding* binding_ = nullptr;
  Route route_;
  Placer placer_;
  std::vector<RowBuilder> builders_ = std::vector<RowBuilder>(layers().size());
  std::vector<RowBuilder*> active_;  // by target; null if it is skipped
  Batch scratch_;
  std::vector<Batch*> texts_;  // by layer, when counting
};

}  // namespace metcodes::standard
