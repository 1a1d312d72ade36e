#include "codec/observations/writing/origins.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "codec/io/message_hash.h"
#include "codec/io/scanner.h"
#include "codec/observations/schema/names.h"
#include "codec/observations/schema/products.h"
#include "codec/observations/writing/message_form.h"

namespace metcodes::writing {
namespace {

constexpr std::size_t kMostListed = 50'000, kMostForms = 2000;
constexpr std::uint64_t kIdMask = (std::uint64_t{1} << 48) - 1;

template <typename Whole>
bool read_whole(std::string_view text, Whole& value, int base = 10) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  return error == std::errc() && end == text.data() + text.size();
}

class OriginSurveyor {
 public:
  explicit OriginSurveyor(MessageDecoder decoder) : decoder_(std::move(decoder)) {}

  void add(const Frame& frame) {
    Header& header = message_.header;
    read_header(frame.code, frame.bytes, header);
    const std::string form = form_text(header);
    if (may_carry_tables(header) || known_.size() >= kMostForms) known_.clear();
    auto found = known_.find(form);
    if (found == known_.end()) found = known_.emplace(form, place_form(frame, form)).first;
    auto& [layer, number] = found->second;
    if (number == 0 || listed_ == kMostListed) {
      ++layer->unlisted;
      return;
    }
    ++listed_;
    std::array<char, 16> id{};
    const std::uint64_t bits = hash_message(frame.code, frame.bytes).id() & kIdMask;
    layer->messages.append(layer->messages.empty() ? "" : ",")
        .append(id.data(), std::to_chars(id.data(), id.data() + id.size(), bits, 16).ptr)
        .append(":" + std::to_string(number) + ":")
        .append(header.time == kNoTime ? "" : std::to_string(header.time / kSecond));
  }

  std::map<std::string, Items> items() const {
    std::map<std::string, Items> result;
    for (const auto& [name, layer] : layers_) {
      Items& items = result[name];
      for (const auto& [form, number] : layer.forms) items[concat("FORM_", number)] = form;
      if (!layer.messages.empty()) items["MESSAGES"] = layer.messages;
      if (layer.unlisted != 0) items["UNLISTED"] = std::to_string(layer.unlisted);
    }
    return result;
  }

 private:
  struct OfLayer {
    std::map<std::string, std::size_t> forms;
    std::string messages;
    std::uint64_t unlisted = 0;
  };

  // The layer of a message, and the number of its form there; 0 if there are too many.
  std::pair<OfLayer*, std::size_t> place_form(const Frame& frame, const std::string& form) {
    decoder_.decode(frame.code, frame.bytes, carried_, message_);
    if (may_carry_tables(message_.header)) carried_ = add_carried_tables(carried_, message_);
    OfLayer& layer = layers_[shortened(name_template(*message_.plan).name, kLongestTableName)];
    if (layer.forms.size() >= kMostForms && !layer.forms.contains(form)) return {&layer, 0};
    return {&layer, layer.forms.try_emplace(form, layer.forms.size() + 1).first->second};
  }

  MessageDecoder decoder_;
  Message message_;
  CarriedTables carried_;
  std::map<std::string, OfLayer> layers_;
  std::unordered_map<std::string, std::pair<OfLayer*, std::size_t>> known_;
  std::size_t listed_ = 0;
};

}  // namespace

std::map<std::string, Items> survey_origins(ByteSource& source, Code code, MessageDecoder decoder) {
  OriginSurveyor surveyor(std::move(decoder));
  Scanner scanner(source, GribBytes::skip);
  for (Frame frame; scanner.next(frame);) {
    try {
      if (frame.code == code && frame.damage.empty()) surveyor.add(frame);
    } catch (const DecodeError&) {
      continue;  // it has no rows either, and the user has been told why
    } catch (const tables::TableError&) {
      continue;
    }
  }
  return surveyor.items();
}

std::string form_of_original(Bytes message) {
  const bool is_crex = as_text(message).starts_with("CREX");
  if (!is_crex && !as_text(message).starts_with("BUFR")) return {};
  try {
    Header header;
    read_header(is_crex ? Code::crex : Code::bufr, message, header);
    return form_text(header);
  } catch (const DecodeError&) {
    return {};
  }
}

Origins::Origins(TableReader& layer, TableReader* archive) : layer_(layer), archive_(archive) {
  const Items& items = layer.table().origins;
  for (auto form = items.find("FORM_1"); form != items.end(); form = items.find(concat("FORM_", forms_.size() + 1)))
    forms_.push_back(read_form(form->second));
  const auto messages = items.find("MESSAGES");
  if (messages == items.end()) return;
  for (const std::string_view entry : tables::words(messages->second, ",")) {
    constexpr std::int64_t kMostSeconds = 300'000'000'000;
    const std::vector<std::string_view> parts = tables::split(entry, ':');
    std::uint64_t id = 0;
    std::size_t form = 0;
    std::int64_t seconds = 0;
    if (parts.size() != 3 || !read_whole(parts[0], id, 16) || !read_whole(parts[1], form) || form - 1 >= forms_.size())
      fail("layer ", layer.name(), ": its metadata lists \"", entry, "\" as a message; give TEMPLATE, and -nomd");
    const bool has_time = read_whole(parts[2], seconds) && seconds > -kMostSeconds && seconds < kMostSeconds &&
                          in_calendar(seconds * kSecond);
    listed_[id] = {form - 1, has_time ? seconds * kSecond : kNoTime};
  }
}

bool Origins::has_template() {
  SourceRow row;
  Origin origin;
  return !forms_.empty() || (layer_.first(row) && from_archive(row, origin) && !origin.header.descriptors.empty());
}

bool Origins::from_archive(const SourceRow& row, Origin& origin) {
  if (archive_ == nullptr || !archive_->has("message_id") || !layer_.has("message_id")) return false;
  std::vector<SourceRow> found;
  archive_->table().find(std::array{archive_->find("message_id")}, key_of(row, std::array{layer_.find("message_id")}),
                         found);
  const auto text = [&](const char* column) { return archive_->text(found.front(), archive_->find(column)); };
  if (found.empty() || text("table_name") != layer_.name()) return false;
  if (const std::string form = text("original"); !form.empty()) {
    origin.header = read_form(form);
  } else {
    // The archive keeps no originals. All but the descriptors are in its columns.
    std::string figures = "code=" + text("code");
    for (const char* column : {"centre", "subcentre", "update_sequence", "category", "subcategory", "local_subcategory",
                               "master_version", "local_version"})
      if (!text(column).empty()) figures += concat(' ', column, '=', text(column));
    origin.header = read_form(figures);
    if (!forms_.empty() && forms_.front().code == origin.header.code) {
      origin.header.descriptors = forms_.front().descriptors;
      origin.header.compressed = forms_.front().compressed;
    }
  }
  origin.header.time = archive_->time(found.front(), archive_->find("time"));
  origin.place = static_cast<double>(found.front().number);
  return true;
}

// The forms of a layer expand alike, so any of them will do for the values. But a centre must not be named wrongly.
Header Origins::unlisted(const SourceRow& row) {
  Header header = forms_.front();
  if (forms_.size() == 1 && layer_.table().origins.contains("UNLISTED")) return header;
  const bool needs_centre = header.local_version != 0 && header.local_version != 255;
  if (!needs_centre) header.centre = header.subcentre = -1;
  layer_.warn_once(
      "origin", layer_.at(row.number, TableReader::kNoColumn,
                          concat("the source does not say which centre and tables this row's message had; such rows ",
                                 "get the tables of the layer's first message, and unless CENTRE is given, ",
                                 needs_centre ? "its centre" : "no centre",
                                 ". From an archive, also convert the layer ", kArchiveMessages)));
  return header;
}

Origin Origins::of(const SourceRow& row) {
  Origin origin;
  if (from_archive(row, origin)) return origin;
  origin.place = std::max(0.0, layer_.number(row, layer_.find("message")));
  if (forms_.empty()) return origin;
  std::int64_t id = 0;
  const bool has_id = read_whole(layer_.text(row, layer_.find("message_id")), id);
  if (const auto found = listed_.find(id & kIdMask); has_id && found != listed_.end()) {
    origin.header = forms_[found->second.form];
    origin.header.time = found->second.time;
  } else {
    origin.header = unlisted(row);
  }
  return origin;
}

}  // namespace metcodes::writing
