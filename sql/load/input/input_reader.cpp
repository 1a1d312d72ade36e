#include "sql/load/input/input_reader.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "codec/aviation/feed_scanner.h"
#include "codec/error.h"
#include "sql/load/input/plain_bytes.h"
#include "tables/text.h"

namespace metcodes::sql {
namespace {

using Kind = Layer::Kind;

constexpr std::size_t kMostCauses = 10'000;

std::vector<std::uint64_t> address_of(const Layers& layers, std::size_t count) {
  std::vector<std::uint64_t> address(count);
  for (std::size_t i = 0; i < count; ++i) address[i] = layers[i].start;
  return address;
}

// Whether the last layer is a stretch of the file, once that is decompressed.
bool lies_in_file(const Layers& layers) {
  const bool is_compressed = layers.size() > 1 && layers[1].kind == Kind::decompressed && layers[1].start == 0;
  return std::all_of(layers.begin() + (is_compressed ? 2 : 1), layers.end(),
                     [](const Layer& layer) { return layer.kind == Kind::stored_in_tar; });
}

std::string summary_of(const std::vector<std::string>& causes) {
  return causes.size() == 1 ? causes.front() : concat(causes.front(), "; and ", causes.size() - 1, " more");
}

}  // namespace

BadMembers::BadMembers(std::vector<std::string> causes) : InputError(summary_of(causes)), causes_(std::move(causes)) {}

InputReader::InputReader(Input input, Settings settings)
    : input_(std::move(input)), settings_(std::move(settings)), file_(input_.path, settings_.before_waiting) {
  std::error_code error;
  const std::filesystem::path path = std::filesystem::canonical(input_.path, error);
  path_ = file_.is_regular() && !error ? path.string() : input_.path;
  is_checked_ = !file_.is_regular();  // a pipe can't be read twice
}

void InputReader::read(const OnSource& on_source, const OnFrame& on_frame) {
  compression_ = compression_of(file_.peek(kMagicLength));
  try {
    unpack(file_, settings_.limits,
           {.on_bytes = [&](const Layers& layers) { return scan(layers, on_source, on_frame); },
            .on_fault =
                [&](const Layers& layers, const Fault& fault) {
                  const std::string& member = layers.back().member;
                  add_cause(member.empty() ? fault.cause : concat("member ", member, ": ", fault.cause));
                },
            .on_skipped = [&](const std::string& text) { warn(text); }});
  } catch (const UnreadableFile&) {
    throw;
  } catch (const InputError& error) {
    causes_.emplace_back(error.what());
  }
  if (const auto& fault = file_.fault()) throw UnreadableFile(causes_.empty() ? fault->cause : summary_of(causes_));
  if (!causes_.empty()) throw BadMembers(std::move(causes_));
  if (!has_found_) throw NoMessages(kNoMessage);
}

void InputReader::warn(const std::string& text) const {
  settings_.on_warning(concat(input_.path == kStandardInput ? "standard input" : input_.path, ": ", text));
}

void InputReader::add_cause(std::string cause) {
  if (settings_.strict) throw InputError(cause);
  if (causes_.size() == kMostCauses) throw InputError(concat("it is given up after ", kMostCauses, " bad members"));
  causes_.push_back(std::move(cause));
}

// That of the innermost member, or else of the file. A pipe has none.
Time InputReader::modification_time(const Layers& layers) const {
  for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer)
    if (layer->modified != kNoTime) return layer->modified;
  return file_.is_regular() ? input_.modified : kNoTime;
}

bool InputReader::scan(const Layers& layers, const OnSource& on_source, const OnFrame& on_frame) {
  const bool is_file = lies_in_file(layers);
  Source source{tables::as_utf8(path_), ""};
  // GDAL reads gzip by itself, and the driver unpacks bzip2 and xz. A path that is not UTF-8 can't be stored as text.
  const bool is_other_compression =
      layers.size() > 1 && layers[1].kind == Kind::decompressed && compression_ == Compression::none;
  if (is_file && file_.is_regular() && source.name == path_ && !is_other_compression)
    source.raster_file = compression_ == Compression::gzip ? "/vsigzip/" + path_ : path_;
  if (!is_file && !layers.back().member.empty()) source.name += "/" + layers.back().member;

  layers_ = &layers;
  shift_ = 0;
  if (is_file)
    for (const Layer& layer : layers) shift_ += layer.start;
  const Address address = address_of(layers, is_file ? 0 : layers.size());
  const std::uint64_t start = layers.back().stream->position();
  PlainBytes bytes(*layers.back().stream);
  aviation::FeedScanner scanner(bytes, GribBytes::read, {settings_.month, modification_time(layers)});
  bool found = false;
  for (Frame frame; scanner.next(frame);) {
    if (!std::exchange(found, true) && std::exchange(source_, address) != address) on_source(source);
    has_found_ = true;
    bytes.note_message(frame.offset, frame.length);
    frame.offset += shift_ + start;
    if (is_file && frame.number != 0) frame.number = ++file_counts_[is_aviation(frame.code) ? Code::metar : frame.code];
    on_frame(frame);
  }
  if (const std::string warning = scanner.dater().warning("--month"); !warning.empty())
    settings_.on_warning(concat(input_.path == kStandardInput ? "standard input" : source.name, ": ", warning));
  if (const auto packed = bytes.first_packed(); packed && found) {
    const std::string& member = layers.back().member;
    warn(concat(member.empty() ? "" : "member " + member + ": ", "the compressed data near byte ", start + *packed,
                " is skipped, because plain bytes come before it; load it as a file of its own"));
  }
  return found;
}

// It waits for the first new message, because most files of a feed's folder have been loaded before.
void InputReader::verify(const Frame& frame) {
  const Layers& layers = *layers_;
  const auto has_checksum = [](const Layer& layer) {
    return layer.kind == Kind::decompressed || layer.kind == Kind::member;
  };
  if (!is_checked_ && std::ranges::any_of(layers, has_checksum)) find_damage();
  if (damage_.empty()) return;
  std::optional<GiveUp> outermost;
  std::uint64_t end = frame.offset - shift_ + frame.length;  // of the message in each layer, or a place after it
  for (std::size_t i = layers.size() - 1; i > 0; --i) {
    if (const auto found = damage_.find(address_of(layers, i + 1));
        found != damage_.end() && end > found->second.verified) {
      const Fault& fault = found->second;
      const std::string lost = fault.verified == 0 ? "it" : concat("byte ", fault.verified, " on");
      outermost.emplace(i, Fault{concat(fault.cause, ", so nothing from ", lost, " is loaded")});
    }
    InputStream& outer = *layers[i - 1].stream;
    end = layers[i].kind == Kind::stored_in_tar ? layers[i].start + end : outer.position() + outer.peek(0).size();
  }
  if (outermost) throw GiveUp(*outermost);
}

void InputReader::find_damage() {
  is_checked_ = true;
  InputFile again(input_.path, [] {});
  unpack(again, settings_.limits,
         {.on_bytes = [](const Layers&) { return true; },
          .on_fault =
              [&](const Layers& layers, const Fault& fault) {
                if (fault.kind != Fault::Kind::damaged) return;
                if (damage_.size() == kMostCauses)
                  throw InputError(concat("it is given up, because over ", kMostCauses, " members are damaged"));
                damage_.emplace(address_of(layers, layers.size()), fault);
              },
          .on_skipped = [](const std::string&) {}});
  if (const auto& fault = again.fault()) throw UnreadableFile(fault->cause);
}

}  // namespace metcodes::sql
