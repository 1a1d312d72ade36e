#include "sql/load/rebuild.h"

#include <sstream>

#include "codec/error.h"
#include "sql/archive/settings.h"
#include "sql/archive/upkeep/tidy.h"

namespace metcodes::sql {
namespace {

// The value of kRebuildSetting and, with its first number only, of kUpgradeSetting.
struct Progress {
  std::int64_t done = 0, last = 0;  // fids
  std::uint64_t failed = 0;
  std::string purpose;

  static Progress parse(const std::string& text) {
    Progress progress;
    std::istringstream(text) >> progress.done >> progress.last >> progress.failed >> progress.purpose;
    return progress;
  }
  std::string text() const { return concat(done, ' ', last, ' ', failed, ' ', purpose); }
};

Rebuilt redo(Store& store, Loader& loader, const char* setting, const Progress& start, Purpose purpose) {
  Rebuilt rebuilt{.failed_before = start.failed, .was_resumed = start.done != 0};
  loader.finish();  // old rows are found by their index
  loader.set_checkpoint([&store, setting, start](std::int64_t fid, const Tally& tally) {
    // Another run may have ended it, have come further, or have started one of its own.
    const auto current = get_setting(store, setting);
    if (!current || Progress::parse(*current).purpose != start.purpose || Progress::parse(*current).done >= fid) return;
    set_setting(store, setting, Progress{fid, start.last, start.failed + tally.failed, start.purpose}.text());
  });
  const bool is_upgrade = purpose == Purpose::fill_standard;
  const MessageFilter filter{.after_fid = start.done,
                             .last_fid = is_upgrade ? std::nullopt : std::optional(start.last),
                             .only_format_1 = is_upgrade};
  each_message(store, MessageList::loaded, filter, [&](StoredMessage message) {
    if (message.has_original)
      loader.redo(std::move(message), purpose);
    else
      ++rebuilt.without_original;
  });
  loader.finish();
  loader.set_checkpoint({});
  return rebuilt;
}

}  // namespace

Rebuilt rebuild(Store& store, Loader& loader, const LoadSettings& settings, const std::string& purpose) {
  Progress start;
  write_alone(store, [&] {
    start = Progress::parse(get_setting(store, kRebuildSetting).value_or(""));
    if (start.purpose == purpose) return;
    start = {.last = MessageStore(store).last_fid(), .purpose = purpose};
    set_setting(store, kRebuildSetting, start.text());
  });
  const Rebuilt rebuilt = redo(store, loader, kRebuildSetting, start, Purpose::rebuild);
  loader.retry();
  loader.finish();
  tidy_tables(store, settings.decode.layers, settings.write.on_warning);
  write_alone(store, [&] {
    if (Progress::parse(get_setting(store, kRebuildSetting).value_or("")).purpose == purpose)
      erase_setting(store, kRebuildSetting);
    erase_setting(store, kUpgradeSetting);
  });
  store.give_back_space();
  return rebuilt;
}

Rebuilt finish_upgrade(Store& store, Loader& loader, const Warn& warn) {
  const auto setting = get_setting(store, kUpgradeSetting);
  if (!setting) return {};
  warn("it is being upgraded from format 1: its messages are decoded once more, for the standard tables");
  const Rebuilt rebuilt = redo(store, loader, kUpgradeSetting, Progress::parse(*setting), Purpose::fill_standard);
  write_alone(store, [&] { erase_setting(store, kUpgradeSetting); });
  return rebuilt;
}

}  // namespace metcodes::sql
