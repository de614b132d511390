#include "server/mcpttctl/ladder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "server/mcpttctl/terminal_text.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

constexpr std::size_t time_columns = 14;

// Every character of a line but those of a label takes one column.
class LadderLines {
 public:
  LadderLines(const std::vector<boost::json::object>& parties,
              const std::vector<boost::json::object>& items) {
    for (const auto& party : parties) {
      places_.emplace(text_of(party, "id"), names_.size());
      names_.push_back(one_line(text_of(party, "label")));
      gap_ = std::max(gap_, display_width(names_.back()) + 2);
    }
    constexpr std::size_t around_label = 7;  // "|- ", and " -->"
    for (const auto& item : items) {
      if (place_of(item, "from") != place_of(item, "to"))
        gap_ = std::max(gap_, display_width(label_of(item)) + around_label);
    }
  }

  std::string heading() const {
    std::string line;
    for (const auto& name : names_) line += padded(name, gap_);
    return std::string(trim(line));
  }

  std::string line_of(const boost::json::object& item) const {
    const std::size_t from = place_of(item, "from");
    const std::size_t to = place_of(item, "to");
    std::string line;
    for (std::size_t i = 0; i < std::min(from, to); ++i) line += padded("|", gap_);
    if (from == to) return line + "* " + label_of(item);
    const std::string label = (from < to ? "|- " : "|<- ") + label_of(item) + " ";
    const std::size_t length = (std::max(from, to) - std::min(from, to)) * gap_;
    line.append(label).append(length - display_width(label) - 1, '-').append(from < to ? ">|" : "-|");
    for (std::size_t i = std::max(from, to) + 1; i < names_.size(); ++i) line.append(gap_ - 1, ' ') += '|';
    return line;
  }

 private:
  static std::string label_of(const boost::json::object& item) { return one_line(text_of(item, "label")); }

  std::size_t place_of(const boost::json::object& item, std::string_view end) const {
    const auto found = places_.find(text_of(item, end));
    return found == places_.end() ? 0 : found->second;
  }

  std::map<std::string, std::size_t> places_;
  std::vector<std::string> names_;
  std::size_t gap_ = 0;
};

void print_message_text(std::string_view text) {
  while (!text.empty()) {
    const auto [line, rest] = cut(text, '\n');
    fmt::print("    {}\n", one_line(line.substr(0, line.size() - (line.ends_with('\r') ? 1 : 0))));
    text = rest;
  }
  fmt::print("\n");
}

}  // namespace

void print_ladder(const std::vector<boost::json::object>& parties,
                  const std::vector<boost::json::object>& items, bool with_texts) {
  const LadderLines ladder(parties, items);
  fmt::print("{:{}}{}\n", "UTC", time_columns, ladder.heading());
  std::string last_part;
  for (const auto& item : items) {
    const std::string time = one_line(text_of(item, "time"));
    const auto [date, clock] = cut(time, 'T');
    const std::string call = one_line(text_of(item, "call_id"));
    std::string part = fmt::format("{}{}{}", date, call.empty() ? "" : "  call ID ", call);
    if (part != last_part) fmt::print("{}\n", part);
    last_part = std::move(part);
    constexpr std::size_t to_the_millisecond = 12;
    fmt::print("{:{}}{}\n", cut(clock, 'Z').first.substr(0, to_the_millisecond), time_columns,
               ladder.line_of(item));
    if (with_texts) print_message_text(text_of(item, "text"));
  }
}

}  // namespace mcptt::ctl
