// Finds the reports in text: GTS bulletins, or one report a line, with or without the keyword and "=", wrapped or not.
//
// Each becomes a Frame whose bytes say all that its surroundings said, so that they can be decoded, hashed and stored
// on their own, and read again as a file. They are the report's full time, the keyword unless the report starts with
// it, and the report on one line:
//
//   2024/03/10 11:00
//   TAF AMD
//   EGLL 101100Z 1012/1118 24010KT 9999 SCT030=
#pragma once

#include <functional>

#include "codec/aviation/dating.h"
#include "codec/aviation/lines.h"
#include "codec/aviation/opening.h"
#include "codec/io/scanner.h"

namespace metcodes::aviation {

/// It can be copied, to go on from the same place later.
class Splitter {
 public:
  /// Is given each report, complete or damaged. Frame::number counts METARs and TAFs together.
  using Sink = std::function<void(const Frame&)>;

  explicit Splitter(Dating dating) : dater_(dating) {}

  /// Reads the next piece of a file's text, which may end anywhere.
  void read(Bytes text, std::uint64_t offset, const Sink& sink);

  /// Says that the text ends here, for good or because a binary message follows.
  void finish(const Sink& sink);

  /// From now on, it takes reports only from under a heading.
  void keep_to_bulletins() { keeps_to_bulletins_ = true; }

  /// How many characters were outside every report and bulletin.
  std::uint64_t foreign_characters() const { return foreign_characters_; }
  const Dater& dater() const { return dater_; }

 private:
  struct Bulletin {
    std::string heading;
    std::optional<DayTime> time;
    std::string_view keyword;  ///< for reports that have none; never points into the text
    bool is_corrected = false, is_amended = false;
    bool is_aviation = false, has_text = false;
  };

  void take(const Line& line, const Sink& sink);
  void take_heading(Groups& groups, const Sink& sink);
  void take_groups(Groups groups, const Line& line, const Sink& sink);
  bool take_keyword_line(const Opening& opening);
  bool goes_on(Groups groups, const Line& line) const;
  void close(const Sink& sink);
  void emit(std::string_view text, bool is_cut, const Sink& sink);
  std::string_view keyword_of(const Opening& opening) const;
  Time time_of(const Opening& opening, bool is_taf);

  LineCutter cutter_;
  Dater dater_;
  Bulletin bulletin_;
  std::string report_;  // the one in hand
  std::uint64_t start_ = 0, end_ = 0, read_until_ = 0;
  bool has_lower_case_ = false, follows_report_ = false, keeps_to_bulletins_ = false;
  bool has_seen_ends_ = false, is_cut_ = false;
  std::uint64_t count_ = 0, foreign_characters_ = 0;
  Frame frame_;
  std::string bytes_;
};

}  // namespace metcodes::aviation
