#include "sql/load/input/plain_bytes.h"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace metcodes::sql {
namespace {

using namespace std::string_view_literals;

// Of gzip without and with a file's name, ZIP, zstd, xz and bzip2's first block.
constexpr std::array kSignatures{"\x1f\x8b\x08\0"sv,   "\x1f\x8b\x08\x08"sv, "PK\3\4"sv,
                                 "\x28\xb5\x2f\xfd"sv, "\3757zXZ"sv,         "1AY&SY"sv};
constexpr std::size_t kOverlap = 5, kMostSignatures = 4096;

}  // namespace

std::size_t PlainBytes::read_at(std::uint64_t offset, std::span<std::uint8_t> out) {
  if (start_ + offset != stream_.position()) throw std::logic_error("an input must be read in order");
  const std::string_view text = as_text(out.first(stream_.read(out)));
  if (packed_) return text.size();
  const std::size_t known = signatures_.size(), kept = tail_.size();
  find_signatures(tail_.append(text.substr(0, kOverlap)), offset - kept, kept);
  find_signatures(text, offset, 0);
  std::sort(signatures_.begin() + static_cast<std::ptrdiff_t>(known), signatures_.end());
  tail_ = text.substr(text.size() - std::min(text.size(), kOverlap));
  return text.size();
}

void PlainBytes::find_signatures(std::string_view text, std::uint64_t offset, std::size_t searched) {
  for (const std::string_view signature : kSignatures) {
    const std::size_t first = searched - std::min(searched, signature.size() - 1);
    for (std::size_t at = text.find(signature, first);
         at != std::string_view::npos && signatures_.size() < kMostSignatures; at = text.find(signature, at + 1))
      signatures_.push_back(offset + at);
  }
}

void PlainBytes::note_message(std::uint64_t offset, std::uint64_t length) {
  for (; !signatures_.empty() && signatures_.front() < offset + length; signatures_.pop_front())
    if (!packed_ && signatures_.front() < offset) packed_ = signatures_.front();
}

std::optional<std::uint64_t> PlainBytes::first_packed() const {
  return packed_ || signatures_.empty() ? packed_ : signatures_.front();
}

}  // namespace metcodes::sql
