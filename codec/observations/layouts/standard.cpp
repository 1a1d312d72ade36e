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
    return tabulator_.bind(message).targets().empty() ? kLeftOut : kWithRows;
  }

  void count(const Message& message, const Block& block, std::uint32_t first, std::uint32_t subsets,
             std::vector<std::uint64_t>& rows) override {
    rows.resize(standard::layers().size());
    const std::uint32_t without_rows = tabulator_.count(message, block.first_subset + first, subsets, rows);
    if (without_rows != 0 && !may_carry_tables(message.header))
      left_out_[tabulator_.bind(message).template_name()] += without_rows;
  }

  std::vector<Layer> layers(std::vector<std::string>& /*warnings*/) override { return standard_layers(); }
  std::span<const Layer> fixed_layers() const override { return standard_layers(); }
  std::map<std::string, std::uint64_t> left_out() const override { return left_out_; }
  std::unique_ptr<RowMaker> row_maker() const override { return std::make_unique<StandardRows>(); }

 private:
  standard::Tabulator tabulator_;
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
