#include "driver/vector/dataset.h"

#include "driver/guard.h"
#include "driver/vector/layer.h"

namespace metcodes::driver {

ObservationDataset::ObservationDataset(const std::string& path) : path_(path), source_(path) {}

ObservationDataset::~ObservationDataset() = default;

bool ObservationDataset::open(OpenOptions options, bool must_have_some, bool mention_others) {
  const Code code = options.settings.code, other = code == Code::bufr ? Code::crex : Code::bufr;
  std::vector<std::string> warnings;
  ProblemLog problems([&](const std::string& problem) { warnings.push_back(problem); });
  Survey found = survey(source_, options.settings, *options.layout, problems);
  const bool has_some = found.frames.at(static_cast<std::size_t>(code)) != 0,
             lists_frames = options.layout->lists_frames();
  if (!has_some && !must_have_some) return false;
  if (found.readable == 0 && !(has_some && lists_frames)) refuse(found, code, problems);
  problems.sum_up(concat("; ", problems.count(), " messages were skipped, and LAYOUT=MESSAGES lists them"));
  if (lists_frames) warnings.clear();
  if (found.doubts != 0)
    warnings.push_back(found.first_doubt + (found.doubts > 1 ? concat(" (", found.doubts, " such messages)") : ""));
  if (const auto others = found.frames.at(static_cast<std::size_t>(other)); others != 0 && mention_others)
    warnings.push_back(concat("it also holds ", code_name(other), " messages (", others, "); to read those, open ",
                              code_name(other), ":", path_));

  reader_ = std::make_unique<LayerReader>(source_, std::move(options.settings), std::move(options.layout),
                                          std::move(found), warnings);
  for (const Layer& layer : reader_->layers()) {
    layers_.push_back(std::make_unique<ObservationLayer>(*this, layers_.size()));
    if (layer.parent) add_relationship(reader_->layers()[*layer.parent], layer);
  }
  for (const std::string& warning : warnings) warn(path_, warning);
  return true;
}

void ObservationDataset::refuse(const Survey& found, Code code, const ProblemLog& problems) {
  if (problems.count() == 1) fail(problems.first());
  if (problems.count() > 1) fail(problems.first(), " (none of its ", problems.count(), " messages can be read)");
  std::array<std::uint8_t, 2> start{};
  if (source_.read_at(0, start) == 0) fail("the file is empty");
  if (code == Code::crex && (as_text(start) == "\xff\xfe" || as_text(start) == "\xfe\xff"))
    fail("it is UTF-16 text, which CREX can't be; save it as ASCII or UTF-8");
  for (const Code other : {Code::bufr, Code::crex, Code::grib1, Code::grib2})
    if (found.frames.at(static_cast<std::size_t>(other)) != 0)
      fail("it holds ", code_name(other), ", but no ", code_name(code), " message");
  fail("it holds no ", code_name(code), " message");
}

OGRLayer* ObservationDataset::layer_at(int index) { return layers_[index].get(); }

void ObservationDataset::add_relationship(const Layer& parent, const Layer& child) {
  // A feed may bring one message twice, so within a file its number is part of the key.
  std::vector<std::string> left = {"message_id", "message", "subset"}, right = left;
  if (parent.parent) {
    left.emplace_back("item");
    right.emplace_back("parent_item");
  }
  GDALRelationship& relationship = relationships_.emplace_back(child.name, parent.name, child.name, GRC_ONE_TO_MANY);
  relationship.SetLeftTableFields(left);
  relationship.SetRightTableFields(right);
  relationship.SetType(GRT_COMPOSITE);
  relationship.SetRelatedTableType("features");
}

std::vector<std::string> ObservationDataset::GetRelationshipNames(CSLConstList /*options*/) const {
  std::vector<std::string> names;
  names.reserve(relationships_.size());
  for (const GDALRelationship& relationship : relationships_) names.push_back(relationship.GetName());
  return names;
}

const GDALRelationship* ObservationDataset::GetRelationship(const std::string& name) const {
  for (const GDALRelationship& relationship : relationships_)
    if (relationship.GetName() == name) return &relationship;
  return nullptr;
}

}  // namespace metcodes::driver
