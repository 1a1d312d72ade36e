#pragma once

#include <deque>
#include <future>
#include <map>

#include "codec/observations/layouts/survey.h"

namespace metcodes {

/// Reads a surveyed file's layers a batch at a time, in any order. One thread uses it at a time; with
/// ReadSettings::threads above 1 it prepares the next batches on others.
class LayerReader {
 public:
  /// The rows of a layer that one batch holds.
  struct Stretch {
    TrackTable source;
    std::size_t chunk;
    std::uint64_t first_row, rows;
  };

  /// `source` must outlive it. Throws what Layout::layers throws.
  LayerReader(ByteSource& source, ReadSettings settings, std::unique_ptr<Layout> layout, Survey survey,
              std::vector<std::string>& warnings);
  ~LayerReader();

  /// With `codes_as_text`, a column that has codes holds texts whatever its type says.
  const std::vector<Layer>& layers() const { return layers_; }
  const ReadSettings& settings() const { return settings_; }
  std::span<const Stretch> stretches(std::size_t layer) const { return stretches_[layer]; }

  /// A batch with at least the columns that `wanted` marks; all if it is empty. `in_order` says that the next
  /// stretch is likely to follow. Throws if the file no longer holds what the survey found.
  std::shared_ptr<const Batch> read(std::size_t layer, std::size_t stretch, const std::vector<bool>& wanted,
                                    bool in_order);

 private:
  struct Task;
  using Batches = std::vector<std::shared_ptr<Batch>>;

  bool is_window(const Stretch& stretch) const;
  bool keeps(const Stretch& stretch) const;
  std::unique_ptr<Task> prepare(std::size_t layer, std::size_t stretch, const std::vector<bool>& wanted);
  void fetch(Task& task, const Chunk& chunk);
  void run(Task& task) const;
  std::shared_ptr<Batch> spare_batch();

  ByteSource& source_;
  ReadSettings settings_;
  std::unique_ptr<Layout> layout_;
  Survey survey_;
  std::vector<Layer> layers_;
  std::vector<std::vector<Stretch>> stretches_;
  std::vector<std::vector<const Layer*>> layer_of_;  // by track and table; null for a table that makes no layer
  std::map<std::pair<std::size_t, std::size_t>, Batches> kept_;  // by track and chunk
  Batches spare_batches_;
  std::vector<std::unique_ptr<Task>> idle_;
  std::deque<std::unique_ptr<Task>> running_;
};

}  // namespace metcodes
