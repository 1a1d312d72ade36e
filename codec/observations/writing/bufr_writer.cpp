#include "codec/observations/writing/bufr_writer.h"

#include <algorithm>
#include <deque>

#include "codec/bufr/encoder.h"
#include "codec/observations/schema/products.h"
#include "codec/observations/writing/layer_choice.h"
#include "codec/observations/writing/message_form.h"
#include "codec/observations/writing/surface_report.h"
#include "codec/observations/writing/templates.h"

namespace metcodes::writing {
namespace {

constexpr std::size_t kMostTemplates = 256;

// Common code table C-13 tells SYNOP's hourly, intermediate and main reports apart, for fixed and mobile stations.
int subcategory_at(const Header& header, Time time) {
  const bool is_by_hour = header.category == 0 && (header.subcategory == 0 || header.subcategory == 3);
  if (!is_by_hour || time == kNoTime) return header.subcategory;
  return header.subcategory + (time % (6 * kHour) == 0 ? 2 : time % (3 * kHour) == 0 ? 1 : 0);
}

// A template, bound to one layer.
struct Form {
  Header header;
  std::optional<SubsetBuilder> builder;
  std::optional<SurfaceReport> surface;
};

// A layer, and its next row.
struct Input {
  ChosenLayer layer;
  std::vector<std::size_t> message_key;
  SourceRow row;
  bool has_row = false;
  std::string message;  // the row's message_key
  Origin origin;
  std::optional<bool> is_surface;
};

class Writer {
 public:
  Writer(Layers& layers, const WriteSettings& settings, const std::function<void(Bytes)>& write)
      : layers_(layers), settings_(settings), write_(write), tables_{settings.user_tables.get(), {}, settings.limits} {}

  void run(const std::vector<ChosenLayer>& chosen) {
    std::deque<Input> inputs;
    for (const ChosenLayer& layer : chosen) {
      Input& input = inputs.emplace_back(Input{layer});
      for (const char* column : {"message_id", "message"})
        if (layer.reader.has(column)) input.message_key.push_back(layer.reader.find(column));
      advance(input);
    }
    for (;;) {
      Input& input = *std::ranges::min_element(
          inputs, {}, [](const Input& each) { return std::pair(!each.has_row, each.origin.place); });
      if (!input.has_row) break;
      do add_row(input);
      while (advance(input));
      // The tables that a message carries must be known before the next is compiled.
      if (!settings_.subsets || may_carry_tables(header_)) end_of_message(input);
    }
    flush();
  }

 private:
  // False if the next row is of another message, or there is none.
  static bool advance(Input& input) {
    const bool had_row = std::exchange(input.has_row, input.layer.reader.next(input.row));
    if (!input.has_row) return false;
    std::string message = key_of(input.row, input.message_key);
    if (had_row && message == input.message) return true;
    input.message = std::move(message);
    input.origin = input.layer.origins.of(input.row);
    return false;
  }

  void end_of_message(const Input& input) {
    if (input.is_surface != true) flush();
  }

  // The source's header, with what the options and the template say in its place.
  Header wanted_header(const Input& input) const {
    Header header = input.origin.header;
    const bool is_known = header.category >= 0;
    if (settings_.chosen_template || header.descriptors.empty()) {
      // A table of stations may be named temp.csv for its temperatures.
      const TableReader& reader = input.layer.reader;
      const std::optional<Header> chosen = settings_.chosen_template  ? settings_.chosen_template
                                           : reader.has("station_id") ? template_header("synop")
                                                                      : product_header(reader.name());
      if (!chosen) fail("the source does not give its message's template; give TEMPLATE");
      const Header& given = *chosen;
      if (!is_known || header.code == Code::crex) header.master_version = given.master_version;
      if (!is_known) std::tie(header.category, header.subcategory) = std::pair(given.category, given.subcategory);
      header.code = Code::bufr;
      header.descriptors = given.descriptors;
    }
    if (settings_.centre && *settings_.centre != header.centre) {
      header.local_version = header.subcentre = 0;
      header.local_subcategory = -1;
    }
    header.centre = settings_.centre.value_or(header.centre);
    header.subcentre = settings_.subcentre.value_or(header.subcentre);
    if (settings_.category && *settings_.category != header.category) header.subcategory = -1;
    header.category = settings_.category.value_or(header.category);
    header.subcategory = settings_.subcategory.value_or(header.subcategory);
    header.update_sequence = settings_.update_sequence.value_or(header.update_sequence);
    header.master_version = settings_.master_version.value_or(header.master_version);
    header.local_version = settings_.local_version.value_or(header.local_version);
    header.compressed = settings_.compress.value_or(header.compressed);
    return header;
  }

  std::shared_ptr<Form> form_for(Input& input, const Header& wanted) {
    TableReader& reader = input.layer.reader;
    const std::string key = reader.name() + ' ' + form_text(wanted);
    if (const auto found = forms_.find(key); found != forms_.end()) return found->second;
    auto form = std::make_shared<Form>();
    form->header = wanted;
    const auto plan = compile_for_writing(form->header, settings_.master_version.has_value(), tables_);
    if (form->header.centre != wanted.centre)
      reader.warn_once("centre", concat("layer ", reader.name(), ": its local elements are those of centre ",
                                        form->header.centre, ", so its messages name that centre"));
    if (!input.is_surface) input.is_surface = !input.layer.has_template && has_surface_columns(reader, plan);
    if (input.is_surface == true)
      form->surface.emplace(form->builder.emplace(plan, reader, layers_, surface_columns()), reader);
    else
      form->builder.emplace(plan, reader, layers_);
    if (forms_.size() >= kMostTemplates) forms_.clear();
    return forms_[key] = form;
  }

  // A report's template grows by what it has no room for.
  std::shared_ptr<Form> form_of_row(Input& input) {
    Header wanted = wanted_header(input);
    std::shared_ptr<Form> form = form_for(input, wanted);
    for (int attempt = 0; form->surface; ++attempt) {
      const SurfaceReport::Additions additions = form->surface->give(input.row);
      if (additions.empty()) break;
      if (attempt != 0) fail("the template has no room for all its values");
      wanted.descriptors.insert(wanted.descriptors.begin(), additions.before.begin(), additions.before.end());
      wanted.descriptors.insert(wanted.descriptors.end(), additions.after.begin(), additions.after.end());
      try {
        form = form_for(input, wanted);
      } catch (const DecodeError&) {
        if (additions.before.empty() || settings_.master_version) throw;
        fail(
            "no master version has both the template and WIGOS identifiers; give a newer TEMPLATE, or the station's "
            "traditional identifier");
      }
    }
    return form;
  }

  void add_row(Input& input) {
    TableReader& reader = input.layer.reader;
    try {
      const bool goes_on = encoder_.subsets() != 0 && open_input_ == &input && open_message_ == input.message;
      add_subset(input, goes_on && !form_->surface ? form_ : form_of_row(input));
      ++reader.rows_written;
    } catch (const RowError&) {
      throw;
    } catch (const DecodeError& error) {
      reader.refuse(input.row.number, TableReader::kNoColumn, error.what());
    }
  }

  void add_subset(Input& input, std::shared_ptr<Form> form) {
    SubsetBuilder& builder = *form->builder;
    const SubsetValues values = builder.build(input.row);
    if (form->surface) form->surface->check(input.row, values);
    // WIS2 wants a message for each report. Compression only pays with many.
    const bool is_alone = !form->header.compressed && (form->surface || input.message_key.empty());
    const auto most = static_cast<std::uint32_t>(settings_.subsets.value_or(is_alone ? 1 : 65'535));
    try {
      if (form != form_ || encoder_.subsets() == 0 || encoder_.subsets() >= most || !encoder_.add(values)) {
        flush();
        form_ = std::move(form);
        start_message(input);
        encoder_.add(values);
      }
    } catch (const Misfit& misfit) {
      builder.refuse(misfit.index, concat("does not fit: ", misfit.what()));
    }
    if (form_->surface) form_->surface->warn_of_doubts(input.row);
    open_input_ = &input;
    open_message_ = input.message;
    if (is_by_hour_) header_.subcategory = std::min(header_.subcategory, subcategory_at(form_->header, builder.time()));
  }

  void start_message(Input& input) {
    TableReader& reader = input.layer.reader;
    header_ = form_->header;
    header_.time = input.origin.header.time;
    if (header_.time == kNoTime) header_.time = form_->builder->time();
    if (header_.time == kNoTime) header_.time = reader.time(input.row, reader.find("time"));
    if (header_.time == kNoTime && input.origin.header.category < 0)
      reader.warn_once("time", reader.at(input.row.number, TableReader::kNoColumn,
                                         "it has no time, so the typical time in section 1 is left as zeros"));
    if (input.origin.header.category < 0 && input.layer.has_template && reader.has("message_id") && !settings_.centre &&
        !settings_.chosen_template)
      reader.warn_once("origin",
                       concat("layer ", reader.name(), ": the source does not say which centre its messages are from; ",
                              "give CENTRE or, from an archive, also convert the layer ", kArchiveMessages));
    is_by_hour_ = input.origin.header.category < 0 && !settings_.subcategory;
    if (is_by_hour_) header_.subcategory = subcategory_at(header_, header_.time);
    encoder_.start(form_->builder->plan(), header_.compressed);
  }

  void flush() {
    if (encoder_.subsets() == 0) return;
    const Bytes bytes = encoder_.finish(header_);
    write_(bytes);
    if (!may_carry_tables(header_)) return;
    Message message;
    MessageDecoder(settings_.user_tables, settings_.limits).decode(Code::bufr, bytes, nullptr, message);
    tables_.carried = add_carried_tables(tables_.carried, message);
    forms_.clear();
  }

  Layers& layers_;
  const WriteSettings& settings_;
  const std::function<void(Bytes)>& write_;
  TemplateTables tables_;
  std::map<std::string, std::shared_ptr<Form>> forms_;

  // The message in hand.
  BufrEncoder encoder_;
  std::shared_ptr<Form> form_;
  Header header_;
  bool is_by_hour_ = false;
  const Input* open_input_ = nullptr;
  std::string open_message_;
};

// Empty if there is no TEMPLATE.
std::string template_name(const WriteSettings& settings) {
  if (!settings.chosen_template) return {};
  Header header = *settings.chosen_template;
  try {
    return name_template(*compile_for_writing(header, false, {settings.user_tables.get(), {}, settings.limits})).name;
  } catch (const DecodeError&) {
    return descriptor_list(header.descriptors);  // it may need the local tables of a layer's messages
  }
}

}  // namespace

void write_bufr(std::span<SourceTable* const> tables, const WriteSettings& settings,
                const std::function<void(Bytes)>& write, const Warn& warn) {
  Layers layers;
  for (SourceTable* table : tables)
    if (!layers.try_emplace(tables::lower_case(table->name), *table, settings.date_order, warn).second)
      fail("two layers are named ", table->name);
  Writer(layers, settings, write).run(choose_layers(layers, template_name(settings), warn));
  warn_of_what_is_left(layers, warn);
}

}  // namespace metcodes::writing
