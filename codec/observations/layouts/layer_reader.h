// Reads a surveyed file's layers a batch at a time, in any order.
#pragma once

#include "codec/observations/layouts/contents.h"
#include "codec/workers.h"

namespace metcodes {

/// One thread uses it at a time; with ReadSettings::threads above 1 it prepares the next batches on others.
class LayerReader {
 public:
  /// Makes something of a batch, such as Arrow's arrays, on the thread that made the batch: moving its cells to another
  /// processor's cache can cost as much as making them. It is also given the number of the first row in its layer.
  using Conversion = std::function<std::shared_ptr<void>(const std::shared_ptr<const Batch>&, std::uint64_t)>;

  struct Rows {
    std::shared_ptr<const Batch> batch;
    std::shared_ptr<void> converted;  ///< may be null even if a conversion was asked for
  };

  /// The arguments must outlive it.
  LayerReader(ByteSource& source, const Contents& contents);
  ~LayerReader();

  /// A batch with at least the columns that `wanted` marks; all if it is empty. `in_order` says that the next
  /// stretch is likely to follow. Throws if the file no longer holds what the survey found.
  Rows read(std::size_t layer, std::size_t stretch, const std::vector<bool>& wanted, bool in_order,
            const std::shared_ptr<const Conversion>& conversion = nullptr);

 private:
  struct Messages;
  struct Task;
  struct Tools;

  std::shared_ptr<const Batch> read_reports(std::size_t layer, const Contents::Stretch& part,
                                            const std::vector<bool>& wanted);
  void start(std::size_t layer, std::size_t stretch, const std::vector<bool>& wanted,
             const std::shared_ptr<const Conversion>& conversion);
  std::shared_ptr<const Messages> fetch(const Chunk& chunk);
  void run(Task& task, Tools& tools) const;

  ByteSource& source_;
  const Contents& contents_;
  std::size_t ahead_;  // how many batches to prepare beyond the one asked for
  std::uint64_t fetches_ = 0;
  std::vector<std::shared_ptr<Messages>> spare_messages_;
  std::shared_ptr<const Messages> large_;      // the message that the next chunk may go on with
  std::vector<std::unique_ptr<Tools>> tools_;  // by thread
  std::deque<std::unique_ptr<Task>> running_;
  Workers workers_;  // last, so that they are waited for first
};

}  // namespace metcodes
