// The reverse of the RELATIONAL layout: a row and the rows of its child layers become the values of one subset.
#pragma once

#include <map>

#include "codec/bufr/subset_values.h"
#include "codec/observations/schema/binding.h"
#include "codec/observations/writing/table_reader.h"

namespace metcodes::writing {

/// The layers of a source, by their names in lower case.
using Layers = std::map<std::string, TableReader>;

class SubsetBuilder {
 public:
  /// The columns of `layer` that `reserved` names are left to the caller. Throws DecodeError.
  SubsetBuilder(std::shared_ptr<const Plan> plan, TableReader& layer, Layers& layers,
                const std::set<std::string>& reserved = {});

  const std::shared_ptr<const Plan>& plan() const { return plan_; }
  const Structure& structure() const { return binding_.structure(); }
  bool has_column(std::uint32_t step) const { return sources_[step].column != TableReader::kNoColumn; }

  /// For the next subset only: the value of a step outside the child groups, and the column that it is made from.
  void give(std::uint32_t step, double number, std::size_t column);
  void give(std::uint32_t step, std::string text, std::size_t column);

  /// The values last until the next call. Throws RowError.
  SubsetValues build(const SourceRow& row);

  /// Of the subset just built: the time that its own elements give, if they do.
  Time time() const;

  /// Throws the RowError for a value of the subset just built.
  [[noreturn]] void refuse(std::size_t index, const std::string& complaint) const;
  /// Where the first value with this role is in the subset just built, outside its child groups.
  std::optional<std::size_t> index_of(Role role) const;

 private:
  /// Where the value of a step is.
  struct Source {
    /// A table has a second column where messages gave one name to two types or units.
    std::size_t column = TableReader::kNoColumn, second_column = TableReader::kNoColumn;
    bool is_text = false, is_whole = false;
    Role part = Role::none;  ///< what it takes from the row's time or place, if it has no column
  };
  struct Given {
    double number = kMissing;
    std::size_t column = TableReader::kNoColumn;
  };
  /// The layer of one of the plan's groups.
  struct Part {
    TableReader* layer = nullptr;
    std::string name;
    std::size_t time = TableReader::kNoColumn, latitude = time, longitude = time, item = time, parent_item = time;
    std::vector<std::size_t> key, root_key;
    std::vector<SourceRow> rows;  ///< of the subset, in order
    std::vector<double> parents;  ///< by row
    std::size_t taken = 0;
  };
  /// Where a value has come from.
  struct Trace {
    std::uint32_t step;
    std::size_t column;
    std::uint64_t row;
  };

  void find_layers(TableReader& layer, Layers& layers);
  void find_columns(const std::set<std::string>& reserved);
  /// Lets a group's first elements with these roles take the row's time or place if they have no columns.
  /// With `always`, also where their cells are empty.
  bool take_from_row(std::uint32_t group, Role first, Role last, bool always = false);
  /// Whether the subset itself has `first` to `last` at most once each, and none of the later ones up to `last_other`.
  bool has_once(Role first, Role last, Role last_other) const;

  void fetch_rows(Part& part, const SourceRow& root);
  std::span<const SourceRow> rows_under(std::uint32_t group, const SourceRow& parent);
  void add_steps(std::uint32_t at, std::uint32_t end, const SourceRow& row);
  void add_loop(std::uint32_t loop, const SourceRow& row);
  void add_turns(std::uint32_t loop, std::span<const SourceRow> rows);
  void add_value(std::uint32_t at, const SourceRow& row);
  double coordinate(std::uint32_t at, const SourceRow& row, std::size_t& column);
  bool has_values(std::uint32_t loop, const SourceRow& row);
  bool is_same(std::size_t one, std::size_t other) const;
  void warn_of_lost_edits(const SourceRow& row);
  Part& part_of(std::uint32_t step) { return parts_[structure().steps[step].group]; }

  std::shared_ptr<const Plan> plan_;
  Family family_;
  Binding binding_;
  std::vector<Part> parts_;                                // by group
  std::vector<Source> sources_;                            // by step
  std::vector<Given> given_;                               // by step
  bool has_plain_time_ = false, has_plain_place_ = false;  // a row's are then just those of its elements
  std::vector<double> numbers_;
  std::vector<Trace> traces_;
  std::vector<std::string> texts_, given_texts_;
};

}  // namespace metcodes::writing
