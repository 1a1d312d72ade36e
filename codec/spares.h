// Memory that a thread has used before is much faster for it to fill than any other.
#pragma once

#include <algorithm>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace metcodes {

/// Lends items, each again to the thread that had it before. Any thread may take or drop one, and it may outlive this.
template <typename Item>
class Spares {
 public:
  /// It keeps no more than `most` that are not in use.
  explicit Spares(std::size_t most) { shelf_->items.reserve(most); }

  /// As it was left, or new.
  std::shared_ptr<Item> take() const {
    const std::thread::id thread = std::this_thread::get_id();
    std::unique_ptr<Item> item = shelf_->take(thread);
    return {(item ? std::move(item) : std::make_unique<Item>()).release(),
            [thread, home = std::weak_ptr(shelf_)](Item* dropped) {
              std::unique_ptr<Item> owner(dropped);
              if (const auto shelf = home.lock()) shelf->put(thread, std::move(owner));
            }};
  }

 private:
  struct Shelf {
    std::unique_ptr<Item> take(std::thread::id thread) {
      const std::lock_guard lock(mutex);
      const auto found =
          std::find_if(items.rbegin(), items.rend(), [&](const auto& each) { return each.first == thread; });
      if (found == items.rend()) return nullptr;
      std::unique_ptr<Item> item = std::move(found->second);
      items.erase(std::next(found).base());
      return item;
    }

    // It takes no memory, and so can't throw.
    void put(std::thread::id thread, std::unique_ptr<Item> item) {
      const std::lock_guard lock(mutex);
      if (items.size() == items.capacity()) items.erase(items.begin());
      items.emplace_back(thread, std::move(item));
    }

    std::mutex mutex;
    std::vector<std::pair<std::thread::id, std::unique_ptr<Item>>> items;  // the last dropped last
  };

  std::shared_ptr<Shelf> shelf_ = std::make_shared<Shelf>();
};

}  // namespace metcodes
