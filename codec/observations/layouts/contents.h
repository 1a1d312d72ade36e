// A file's layers under one layout, and where their rows are.
#pragma once

#include <array>
#include <deque>

#include "codec/aviation/dating.h"
#include "codec/observations/layouts/chunk.h"
#include "codec/observations/layouts/layout.h"
#include "tables/stations/stations.h"

namespace metcodes {

struct ReadSettings {
  Code code = Code::bufr;  ///< Code::metar stands for TAF too, and goes with report_layout()
  std::shared_ptr<const tables::UserTables> user_tables;
  Limits limits;
  unsigned threads = 1;
  bool strict = false;  ///< the first bad message is an error
  bool codes_as_text = false;
  std::shared_ptr<const tables::StationList> stations;
  aviation::Dating dating;
};

/// What a Surveyor has found so far.
struct Survey {
  std::deque<std::deque<Chunk>> tracks;  ///< the last chunk of each may grow until the survey has ended
  bool has_ended = false;
  std::uint64_t readable = 0;
  std::uint64_t doubts = 0;  ///< how many messages have a Message::doubt
  std::string first_doubt;
  std::array<std::uint64_t, 5> frames{};  ///< by Code, complete or not; TAFs count as METARs
};

/// Once it is complete it never changes, and readers on any threads may share it.
class Contents {
 public:
  /// The rows of a layer that one batch holds.
  struct Stretch {
    TrackTable source;
    const Chunk* chunk;
    std::uint64_t first_row, rows;
  };

  Contents(ReadSettings settings, std::unique_ptr<Layout> layout);

  const ReadSettings& settings() const { return settings_; }
  const Layout& layout() const { return *layout_; }
  const Survey& survey() const { return survey_; }

  /// Lists the rows that the survey has found since the last call. Unless the layout has fixed layers, the survey must
  /// have ended. Throws what Layout::layers throws.
  void update(std::vector<std::string>& warnings);
  bool is_complete() const { return is_complete_; }

  /// With `codes_as_text`, a column that has codes holds texts whatever its type says.
  std::span<const Layer> layers() const { return layers_; }

  /// Valid until the next update.
  std::span<const Stretch> stretches(std::size_t layer) const { return stretches_[layer]; }
  std::uint64_t rows(std::size_t layer) const {
    return stretches_[layer].empty() ? 0 : stretches_[layer].back().first_row + stretches_[layer].back().rows;
  }

  /// About how many bytes it holds.
  std::uint64_t memory() const;

 private:
  friend class Surveyor;

  std::size_t full_chunks(std::size_t track) const;
  void list(std::size_t layer, TrackTable source, Chunk& chunk);

  ReadSettings settings_;
  std::unique_ptr<Layout> layout_;
  Survey survey_;
  std::vector<Layer> own_layers_;
  std::span<const Layer> layers_;
  std::vector<std::vector<Stretch>> stretches_;
  std::vector<std::size_t> listed_chunks_;  // by track
  bool is_complete_ = false;
};

}  // namespace metcodes
