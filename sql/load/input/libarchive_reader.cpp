#include "sql/load/input/libarchive_reader.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <clocale>
#include <new>
#include <utility>

namespace metcodes::sql {
namespace {

using Format = LibarchiveReader::Format;
using Type = LibarchiveReader::Entry::Type;

// libarchive converts names to the thread's character set, and drops one that doesn't fit it.
class Utf8Locale {
 public:
  Utf8Locale() : previous_(uselocale(utf8())) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(previous_); }

 private:
  static locale_t utf8() {
    static const auto locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale;
  }

  locale_t previous_;
};

// Anything but ARCHIVE_OK means that libarchive would run another program to do it.
int enable(archive* handle, Format format) {
  if (format == Format::tar) return archive_read_support_format_tar(handle);
  if (format == Format::zip) return archive_read_support_format_zip_streamable(handle);
  archive_read_support_format_raw(handle);
  archive_read_support_format_empty(handle);
  if (format == Format::zstd) return archive_read_support_filter_zstd(handle);
  return format == Format::lz4 ? archive_read_support_filter_lz4(handle) : archive_read_support_filter_compress(handle);
}

// Tools that make the same file each time write 1970, or for ZIP 1980.
Time modification_time(archive_entry* entry) {
  constexpr std::int64_t kFirst = 315'705'600, kLast = 253'402'300'799;  // 1980-01-03, and the end of 9999
  const std::int64_t seconds = archive_entry_mtime(entry);
  return seconds >= kFirst && seconds <= kLast ? seconds * kSecond : kNoTime;
}

Type type_of(archive_entry* entry) {
  if (archive_entry_hardlink(entry) != nullptr && archive_entry_size(entry) == 0) return Type::hard_link;
  if (archive_entry_filetype(entry) == AE_IFDIR) return Type::folder;
  return archive_entry_filetype(entry) == AE_IFREG || archive_entry_size(entry) > 0 ? Type::file : Type::other;
}

}  // namespace

void LibarchiveReader::Free::operator()(archive* handle) const { archive_read_free(handle); }

LibarchiveReader::LibarchiveReader(InputStream& stream, Format format)
    : stream_(stream), format_(format), start_(stream.position()), supplied_(start_), handle_(archive_read_new()) {
  if (!handle_) throw std::bad_alloc();
  if (enable(handle_.get(), format) != ARCHIVE_OK) {
    error_ = "this system's libarchive was built without it";
    return;
  }
  const auto on_read = [](archive*, void* data, const void** block) -> la_ssize_t {
    auto& self = *static_cast<LibarchiveReader*>(data);
    try {
      const Bytes bytes = self.supply();
      *block = bytes.data();
      return static_cast<la_ssize_t>(bytes.size());
    } catch (...) {  // it must not unwind C's frames
      self.thrown_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  is_open_ = succeeded(archive_read_open(handle_.get(), this, nullptr, on_read, nullptr));
}

LibarchiveReader::~LibarchiveReader() = default;

// What libarchive has only looked at stays in the stream, because it may belong to whatever follows.
Bytes LibarchiveReader::supply() {
  release_used();
  const std::size_t seen = supplied_ - stream_.position();
  const Bytes bytes = stream_.peek(seen + 1).subspan(seen);
  supplied_ += bytes.size();
  is_starved_ = bytes.empty();
  return bytes;
}

std::uint64_t LibarchiveReader::position() const {
  const std::uint64_t used = std::max<la_int64_t>(archive_filter_bytes(handle_.get(), -1), 0);
  return std::clamp(start_ + used, stream_.position(), supplied_);
}

std::uint64_t LibarchiveReader::header_position() const { return start_ + archive_read_header_position(handle_.get()); }

bool LibarchiveReader::succeeded(int status) {
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
  if (status == ARCHIVE_OK || status == ARCHIVE_EOF) return true;
  const char* text = archive_error_string(handle_.get());
  error_ = text != nullptr ? text : "";
  error_.erase(error_.find_last_not_of(" \n") + 1);
  if (error_.empty()) error_ = "unreadable data";
  return false;
}

std::optional<LibarchiveReader::Entry> LibarchiveReader::next_entry() {
  if (!is_open_) return std::nullopt;
  error_.clear();
  block_ = {};
  hole_ = entry_offset_ = 0;
  const Utf8Locale locale;
  archive_entry* entry = nullptr;
  const int status = archive_read_next_header(handle_.get(), &entry);
  // A warning is about names and attributes.
  is_open_ = succeeded(status == ARCHIVE_WARN ? ARCHIVE_OK : status) && status != ARCHIVE_EOF;
  if (!is_open_) return std::nullopt;
  const char* name = archive_entry_pathname(entry);
  const char* method = archive_format_name(handle_.get());
  return Entry{.name = name != nullptr ? name : "",
               .type = type_of(entry),
               .is_encrypted = archive_entry_is_encrypted(entry) != 0,
               .is_stored = format_ == Format::tar
                                ? archive_entry_sparse_count(entry) == 0
                                : method != nullptr && std::string_view(method).ends_with("(uncompressed)"),
               .has_size = archive_entry_size_is_set(entry) != 0,
               .modified = modification_time(entry)};
}

// By blocks, because archive_read_data drops the bytes that it has gathered when it meets a failure.
bool LibarchiveReader::read(std::span<std::uint8_t>& room) {
  while (block_.empty()) {
    const void* data = nullptr;
    std::size_t size = 0;
    la_int64_t offset = 0;
    const int status = archive_read_data_block(handle_.get(), &data, &size, &offset);
    if (!succeeded(status)) return false;
    if (status == ARCHIVE_EOF) return true;
    if (size == 0) continue;
    block_ = {static_cast<const std::uint8_t*>(data), size};
    hole_ = std::max<std::uint64_t>(offset, entry_offset_) - entry_offset_;  // of a sparse file
    entry_offset_ += hole_ + size;
  }
  const std::size_t count = std::min<std::uint64_t>(room.size(), hole_ != 0 ? hole_ : block_.size());
  if (hole_ != 0) {
    std::fill_n(room.begin(), count, 0);
    hole_ -= count;
  } else {
    std::copy_n(block_.begin(), count, room.begin());
    block_ = block_.subspan(count);
  }
  room = room.subspan(count);
  return true;
}

}  // namespace metcodes::sql
