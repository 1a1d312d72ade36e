// STANDARD: layers by subject, with fixed columns.
#include "codec/messages/message_decoder.h"
#include "codec/observations/layouts/layout.h"
#include "codec/observations/rows/standard_tabulator.h"

namespace metcodes {
namespace {

constexpr std::size_t kWithRows = 0, kLeftOut = 1;  // tracks

class StandardRows final : public RowMaker {
 public:
  void append(const Piece& piece, std::span<Batch* const> batches) override {
    tabulator_.append(piece.message, piece.label, piece.first, piece.count, batches);
  }

 private:
  standard::Tabulator tabulator_;
};

class StandardLayout final : public Layout {
 public:
  std::size_t admit(const Message& message) override {
    return tabulator_->bind(message).targets().empty() ? kLeftOut : kWithRows;
  }

  void count(const Message& message, const Block& block, std::uint32_t first, std::uint32_t subsets,
             std::vector<std::uint64_t>& rows) override {
    rows.resize(standard::layers().size());
    note_left_out(message, tabulator_->count(message, block.first_subset + first, subsets, rows));
  }

  std::size_t early_tables(const Message& /*message*/, std::size_t track) const override {
    return track == kWithRows ? standard::layers().size() : 0;
  }

  void count_and_make(const Piece& piece, std::span<Batch* const> batches, std::vector<std::uint64_t>& rows) override {
    rows.resize(standard::layers().size());
    note_left_out(piece.message,
                  tabulator_->count(piece.message, piece.first, piece.count, rows, piece.label, batches));
  }

  void end_survey() override { tabulator_.reset(); }
  std::vector<Layer> layers(std::vector<std::string>& /*warnings*/) override { return standard_layers(); }
  std::span<const Layer> fixed_layers() const override { return standard_layers(); }
  std::map<std::string, std::uint64_t> left_out() const override { return left_out_; }
  std::unique_ptr<RowMaker> row_maker() const override { return std::make_unique<StandardRows>(); }

 private:
  void note_left_out(const Message& message, std::uint32_t subsets) {
    if (subsets != 0 && !may_carry_tables(message.header))
      left_out_[tabulator_->bind(message).template_name()] += subsets;
  }

  std::unique_ptr<standard::Tabulator> tabulator_ = std::make_unique<standard::Tabulator>();
  std::map<std::string, std::uint64_t> left_out_;
};

}  // namespace

const std::vector<Layer>& standard_layers() {
  static const std::vector<Layer> list = [] {
    std::vector<Layer> result;
    for (const standard::Layer& layer : standard::layers()) {
      const std::size_t index = result.size();
      result.emplace_back(layer.table).sources = {{kWithRows, index}};
    }
    return result;
  }();
  return list;
}

std::unique_ptr<Layout> standard_layout() { return std::make_unique<StandardLayout>(); }

}  // namespace metcodes
