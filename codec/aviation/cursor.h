// Reads a report group by group, and a group from left to right. Reports are in capitals, with single spaces.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string_view>

namespace metcodes::aviation {

constexpr bool is_figure(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return c >= 'A' && c <= 'Z'; }

constexpr bool is_one_of(std::string_view group, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), group) != choices.end();
}

/// Whether `text` has the shape, in which 9 stands for a figure, A for a letter, and anything else for itself.
constexpr bool has_shape(std::string_view text, std::string_view shape) {
  return std::equal(shape.begin(), shape.end(), text.begin(), text.end(), [](char kind, char c) {
    return kind == '9' ? is_figure(c) : kind == 'A' ? is_letter(c) : kind == c;
  });
}

/// To look ahead, take from a copy.
class Groups {
 public:
  explicit Groups(std::string_view text) : rest_(text) { find_end(); }

  bool empty() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  /// Empty at the end.
  std::string_view front() const { return {rest_.data(), length_}; }
  std::string_view second() const { return Groups(*this).skip().front(); }

  Groups& skip() {
    rest_.remove_prefix(std::min(length_ + 1, rest_.size()));
    find_end();
    return *this;
  }
  std::string_view take() {
    const std::string_view group = front();
    skip();
    return group;
  }
  bool take(std::string_view group) {
    if (front() != group) return false;
    skip();
    return true;
  }

  /// What has been taken since `earlier`.
  std::string_view since(const Groups& earlier) const {
    const std::string_view text = earlier.rest_.substr(0, earlier.rest_.size() - rest_.size());
    return text.substr(0, text.size() - (text.ends_with(' ') ? 1 : 0));
  }

 private:
  void find_end() {
    for (length_ = 0; length_ < rest_.size() && rest_[length_] != ' ';) ++length_;
  }

  std::string_view rest_;
  std::size_t length_ = 0;
};

/// Each `take` moves on only if it finds what it is asked for.
class Cursor {
 public:
  explicit Cursor(std::string_view group) : rest_(group) {}

  bool empty() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  bool take(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  /// The first of the choices that comes next, or nothing.
  std::string_view take_any(std::initializer_list<std::string_view> choices) {
    for (const std::string_view choice : choices)
      if (take(choice)) return choice;
    return {};
  }

  /// A number of as many figures as there are, within these bounds; or -1.
  int take_figures(std::size_t fewest, std::size_t most) {
    int number = 0;
    std::size_t count = 0;
    for (; count < most && count < rest_.size() && is_figure(rest_[count]); ++count)
      number = number * 10 + (rest_[count] - '0');
    if (count < fewest) return -1;
    rest_.remove_prefix(count);
    return number;
  }
  int take_figures(std::size_t count) { return take_figures(count, count); }

  /// Whether only solidi are left, or nothing.
  bool has_only_solidi() const { return rest_.find_first_not_of('/') == std::string_view::npos; }

 private:
  std::string_view rest_;
};

}  // namespace metcodes::aviation
