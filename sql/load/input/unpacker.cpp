#include "sql/load/input/unpacker.h"

#include <algorithm>
#include <limits>

#include "codec/error.h"
#include "codec/io/signature.h"
#include "sql/load/input/container.h"
#include "sql/load/input/decompression.h"
#include "tables/text.h"

namespace metcodes::sql {
namespace {

constexpr std::size_t kHeadSize = 16;
constexpr std::uint64_t kMostGrowth = 1000;  // about the most that one pass of deflate gives

// Another archive and its log hold messages in pieces.
bool is_no_feed(Bytes head) { return is_other_format(head) || as_text(head).starts_with("\x37\x7f\x06"); }

// A name is shown on terminals and stored as text.
std::string member_name(const std::string& container, std::string_view name) {
  while (name.starts_with("./") || name.starts_with('/')) name.remove_prefix(name.find('/') + 1);
  std::string text = name.empty() ? "?" : tables::as_utf8(name);
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, '?');
  return container.empty() ? text : concat(container, '/', text);
}

class Unpacker {
 public:
  Unpacker(InputFile& file, const Limits& limits, const UnpackEvents& events)
      : file_(file), limits_(limits), events_(events) {}

  void enter(Layer layer) {
    InputStream& stream = *layer.stream;
    const std::size_t depth = layers_.size();
    layers_.push_back(std::move(layer));
    if (std::ranges::count_if(layers_, is_packed) > 1 && is_packed(layers_.back()))
      stream.observe([this](std::size_t count) { count_nested(count); });
    try {
      if (depth > kMostLayers) {
        report({concat("it lies under more than ", kMostLayers, " layers of containers and compression")});
      } else {
        read_layer();
        if (depth != 0) stream.skip(std::numeric_limits<std::uint64_t>::max());  // to its checksum
        if (const auto& fault = stream.fault()) report_unless_explained(*fault, depth);
      }
    } catch (const GiveUp& reason) {
      if (reason.layer != depth) throw;
      layers_.resize(depth + 1);
      report(reason.fault);
    }
    layers_.pop_back();
  }

 private:
  static bool is_packed(const Layer& layer) {
    return layer.kind == Layer::Kind::decompressed || layer.kind == Layer::Kind::member;
  }

  // Containers may be joined, to each other or to anything else.
  void read_layer() {
    InputStream& stream = *layers_.back().stream;
    const std::string member = layers_.back().member;
    const std::uint64_t faults_before = faults_;
    bool follows_container = false;
    while (const auto container = Container::open(stream)) {
      const std::uint64_t start = stream.position();
      const std::uint64_t files = read_members(*container);
      if (files == 0 && !member.empty() && faults_ == faults_before) skip(member, "it holds no file");
      if (container->fault() && stream.position() == start) break;
      if (!stream.skip_zeros() || (container->fault() && container->fault()->kind == Fault::Kind::cut)) return;
      follows_container = true;
    }
    const std::uint64_t start = stream.position();
    if (const auto inner = decompressed(stream)) return enter({inner.get(), Layer::Kind::decompressed, start, member});
    Bytes head = stream.peek(kHeadSize);
    head = head.first(std::min(kHeadSize, head.size()));
    if (const std::string_view format = unsupported_container(head); !format.empty())
      return report({concat("it is a ", format, " file, which must be unpacked first")});
    if ((!is_no_feed(head) && events_.on_bytes(layers_)) || stream.fault() || faults_ != faults_before) return;
    if (follows_container)
      events_.on_skipped(concat("what follows the end of ", member.empty() ? "the container" : "member " + member,
                                " is skipped: ", kNoMessage));
    else if (!member.empty())
      skip(member, kNoMessage);
  }

  // Returns how many there are, apart from folders.
  std::uint64_t read_members(Container& container) {
    using Type = LibarchiveReader::Entry::Type;
    std::uint64_t files = 0;
    bool is_cut = false;
    while (const auto member = container.next()) {
      const auto& entry = member->entry;
      if (entry.type == Type::folder || entry.type == Type::hard_link) continue;  // the latter is an earlier member
      ++files;
      const std::string name = member_name(layers_.back().member, entry.name);
      if (entry.type == Type::other) {
        skip(name, "it is a link or a device");
        continue;
      }
      const auto kind = container.is_tar() && entry.is_stored ? Layer::Kind::stored_in_tar : Layer::Kind::member;
      enter({member->content.get(), kind, member->position, name, entry.modified});
      const auto& fault = member->content->fault();
      is_cut = fault && fault->kind == Fault::Kind::cut;
    }
    if (const auto& fault = container.fault(); fault && !is_cut) report_unless_explained(*fault, layers_.size());
    return files;
  }

  // Where one layer ends early, all those inside it are cut short.
  void report_unless_explained(const Fault& fault, std::size_t depth) {
    if (fault.kind != Fault::Kind::cut || depth == 0 || !layers_[depth - 1].stream->fault()) report(fault);
  }

  void report(const Fault& fault) {
    ++faults_;
    events_.on_fault(layers_, fault);
  }

  void skip(const std::string& member, const char* cause) const {
    events_.on_skipped(concat("member ", member, " is skipped: ", cause));
  }

  // A few kilobytes of ZIP files within each other can stand for petabytes.
  void count_nested(std::size_t count) {
    nested_bytes_ += count;
    if (nested_bytes_ > std::max(limits_.unpacked_bytes, kMostGrowth * file_.consumed()))
      throw InputError(
          concat("it unpacks to over ", kMostGrowth, " times its size and over ", limits_.unpacked_bytes >> 20,
                 " MiB; to read the rest, raise METCODES_MAX_UNPACKED_MB and load it without --changed-only"));
  }

  const InputFile& file_;
  const Limits& limits_;
  const UnpackEvents& events_;
  Layers layers_;
  std::uint64_t faults_ = 0, nested_bytes_ = 0;
};

}  // namespace

void unpack(InputFile& file, const Limits& limits, const UnpackEvents& events) {
  Unpacker(file, limits, events).enter({.stream = &file});
}

}  // namespace metcodes::sql
