// The messages of one input, from whatever compression and containers they lie in.
#pragma once

#include <map>

#include "codec/io/scanner.h"
#include "sql/load/input/input_list.h"
#include "sql/load/input/unpacker.h"

namespace metcodes::sql {

/// A file that has nothing to load, as a folder may well hold.
class NoMessages : public InputError {
 public:
  using InputError::InputError;
};

/// An input of which one or more parts can't be read. `what` gives the first cause, and counts the others.
class BadMembers : public InputError {
 public:
  explicit BadMembers(std::vector<std::string> causes);
  const std::vector<std::string>& causes() const { return causes_; }

 private:
  std::vector<std::string> causes_;
};

/// What the offsets and numbers of messages refer to: a file, or a member of one. The members that lie in a tar file
/// as they are count as that file.
struct Source {
  std::string name;         ///< the absolute path or "-", then for a member "/" and its name
  std::string raster_file;  ///< the name under which GDAL opens it; empty if there is none
};

class InputReader {
 public:
  struct Settings {
    std::function<void()> before_waiting;  ///< called whenever a pipe has kept us waiting for a moment
    std::function<void(const std::string&)> on_warning;
    bool strict = false;  ///< stop at the first member that can't be read
    Limits limits;
    Time month = kNoTime;  ///< of METARs and TAFs, if the user names it
  };
  using OnSource = std::function<void(const Source&)>;
  using OnFrame = std::function<void(const Frame&)>;

  /// Throws UnreadableFile if the file can't be opened.
  InputReader(Input input, Settings settings);

  /// Gives each message, complete or damaged, after its source if that is not the last one's. Throws NoMessages, or
  /// BadMembers or UnreadableFile once all that can be read has been given.
  void read(const OnSource& on_source, const OnFrame& on_frame);

  /// For `on_frame` to call before it keeps a message. If a checksum further on in the file shows that the message may
  /// be wrong, this throws, and `read` goes on after the damaged part. The first call may unpack the whole file.
  void verify(const Frame& frame);

  /// How much of the file has been read.
  std::uint64_t consumed() const { return file_.consumed(); }

 private:
  using Address = std::vector<std::uint64_t>;  // each layer's start

  bool scan(const Layers& layers, const OnSource& on_source, const OnFrame& on_frame);
  void warn(const std::string& text) const;
  Time modification_time(const Layers& layers) const;
  void add_cause(std::string cause);
  void find_damage();

  Input input_;
  Settings settings_;
  InputFile file_;
  std::string path_;
  Compression compression_ = Compression::none;
  const Layers* layers_ = nullptr;  // those being scanned
  std::uint64_t shift_ = 0;         // from an offset in the last layer to one in the source
  std::optional<Address> source_;
  std::map<Code, std::uint64_t> file_counts_;  // of the messages whose source is the file
  bool is_checked_ = false, has_found_ = false;
  std::map<Address, Fault> damage_;
  std::vector<std::string> causes_;
};

}  // namespace metcodes::sql
