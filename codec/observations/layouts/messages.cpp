// MESSAGES: one row for each message, readable or not.
#include "codec/error.h"
#include "codec/messages/message_decoder.h"
#include "codec/observations/layouts/layout.h"
#include "tables/common_codes.h"

namespace metcodes {
namespace {

// Each column in order, with its value. One list serves both the schema and the rows.
template <typename Sink>
void list_columns(const Piece& piece, const Header& header, bool has_header, Sink& sink) {
  const Frame& frame = piece.frame;
  const auto figure = [&](const char* name, const char* title, int value) {
    sink.number(name, ColumnType::integer, title, has_header && value >= 0 ? value : kMissing);
  };
  sink.number("message", ColumnType::big_integer, "Message",
              frame.number != 0 ? static_cast<double>(frame.number) : kMissing);
  sink.cell("message_id", ColumnType::identifier, "Message ID",
            frame.number != 0 ? Cell::of_whole(piece.label.id) : Cell::null());
  sink.cell("time", ColumnType::time, "Typical time (UTC)", Cell::of_time(has_header ? header.time : kNoTime));
  sink.number("byte_offset", ColumnType::big_integer, "Offset in the file", static_cast<double>(frame.offset));
  sink.number("length", ColumnType::big_integer, "Length in bytes", static_cast<double>(frame.length));
  sink.text("gts_heading", "GTS heading", frame.heading);
  figure("edition", "Edition", header.edition);
  figure("centre", "Originating centre", header.centre);
  sink.text("centre_name", "Name of the centre", has_header ? tables::centre_name(header.centre) : "");
  figure("subcentre", "Originating subcentre", header.subcentre);
  figure("update_sequence", "Update sequence number", header.update_sequence);
  figure("category", "Data category", header.category);
  sink.text("category_name", "Name of the data category",
            has_header ? tables::data_category_name(header.category) : "");
  figure("subcategory", "International subcategory", header.subcategory);
  figure("local_subcategory", "Local subcategory", header.local_subcategory);
  figure("master_table", "Master table", header.master_table);
  figure("master_version", "Master table version", header.master_version);
  figure("local_version", "Local table version", header.local_version);
  figure("subsets", "Number of subsets", header.subsets);
  figure("observed", "Holds observed data", header.observed ? 1 : 0);
  figure("compressed", "Is compressed", header.compressed ? 1 : 0);
  std::string descriptors;
  for (const Descriptor descriptor : header.descriptors)
    descriptors +=
        (descriptors.empty() ? "" : " ") + (header.code == Code::crex ? descriptor.crex_text() : descriptor.digits());
  sink.text("descriptors", "Descriptors", has_header ? descriptors : "");
  sink.text("error", "Why it can't be read", frame.damage);
  sink.text("subcategory_name", "Name of the international subcategory",
            has_header ? tables::data_subcategory_name(header.category, header.subcategory) : "");
}

struct SchemaSink {
  void cell(const char* name, ColumnType type, const char* title, Cell /*value*/) { table.add({name, type, title}); }
  void number(const char* name, ColumnType type, const char* title, double /*value*/) {
    table.add({name, type, title});
  }
  void text(const char* name, const char* title, std::string_view /*value*/) {
    table.add({name, ColumnType::text, title});
  }

  Table table;
};

struct RowSink {
  void cell(const char* /*name*/, ColumnType /*type*/, const char* /*title*/, Cell value) {
    batch.cells(column++)[row] = value;
  }
  void number(const char* name, ColumnType type, const char* title, double value) {
    cell(name, type, title, Cell::of_number(value));
  }
  void text(const char* name, const char* title, std::string_view value) {
    cell(name, ColumnType::text, title, value.empty() ? Cell::null() : batch.add_text(value));
  }

  Batch& batch;
  std::size_t row, column = 0;
};

Table messages_table() {
  SchemaSink sink;
  sink.table.name = "messages";
  sink.table.title = "Messages";
  sink.table.geometry = GeometryType::none;
  const Frame frame;
  const Message message;
  list_columns({frame, message}, message.header, false, sink);
  return sink.table;
}

class MessageRows final : public RowMaker {
 public:
  void append(const Piece& piece, std::span<Batch* const> batches) override {
    bool has_header = piece.frame.number != 0;
    try {
      if (has_header) read_header(piece.frame.code, piece.frame.bytes, header_);
    } catch (const DecodeError&) {
      has_header = false;  // the row's error says why
    }
    RowSink sink{*batches[0], batches[0]->add_rows(1, width_)};
    list_columns(piece, header_, has_header, sink);
  }

 private:
  std::size_t width_ = messages_table().columns().size();
  Header header_;
};

class MessagesLayout final : public Layout {
 public:
  bool lists_frames() const override { return true; }
  std::size_t admit(const Message& /*message*/) override { return 0; }
  void count(const Message& /*message*/, const Block& /*block*/, std::uint32_t /*first*/, std::uint32_t /*subsets*/,
             std::vector<std::uint64_t>& /*rows*/) override {}

  std::vector<Layer> layers(std::vector<std::string>& /*warnings*/) override {
    Layer layer(messages_table());
    layer.sources = {{0, 0}};
    return {layer};
  }

  std::unique_ptr<RowMaker> row_maker() const override { return std::make_unique<MessageRows>(); }
};

}  // namespace

std::unique_ptr<Layout> messages_layout() { return std::make_unique<MessagesLayout>(); }

}  // namespace metcodes
