#include "server/mcpttctl/import_report.hpp"

#include <fmt/core.h>

#include "server/mcpttctl/json.hpp"
#include "server/mcpttctl/user_columns.hpp"

namespace mcptt::ctl {
namespace {

constexpr std::size_t most_faults_shown = 100;

// Two aliases may differ only in their lists, which a cell does not hold.
std::string change_in_words(const boost::json::object& change) {
  const auto* before = change.if_contains("old");
  const auto* after = change.if_contains("new");
  if (before == nullptr || after == nullptr) return serialize(change);
  const bool alike = write_cell(CellKind::text, *before) == write_cell(CellKind::text, *after);
  const bool opens = text_of(change, "field").ends_with("_call_list");
  const auto shown = [alike, opens](const boost::json::value& value) {
    const auto text = alike ? serialize(value) : write_cell(CellKind::text, value);
    if (text.empty() && opens) return std::string("(empty: anyone)");
    return text.empty() ? "(none)" : text;
  };
  return fmt::format("{}: {} -> {}", column_name_of(text_of(change, "field")), shown(*before), shown(*after));
}

}  // namespace

std::string ImportReport::name_of(ImportPlace place) const {
  return http::valid_utf8(place.line == 0 ? files_[place.file]
                                          : fmt::format("{}:{}", files_[place.file], place.line));
}

void ImportReport::add_fault(ImportPlace place, std::string cause) {
  ++fault_count_;
  faults_.emplace(place, std::move(cause));
  if (faults_.size() > most_faults_shown) faults_.erase(std::prev(faults_.end()));
}

void ImportReport::add(ImportPlace place, const boost::json::object& item) {
  const auto outcome = text_of(item, "outcome");
  if (outcome == "refused") {
    const auto field = text_of(item, "field");
    place.line = parse_number<int>(text_of(item, "line")).value_or(place.line);
    return add_fault(place, fmt::format("{}{}{}", column_name_of(field), field.empty() ? "" : ": ",
                                        text_of(item, "cause")));
  }
  if (text_of(item, "user").empty()) {
    service_outcome_ = outcome;
  } else {
    ++profiles_[outcome];
  }
  if (options_.json || (options_.dry_run && outcome != "unchanged")) list(place, item);
}

void ImportReport::list(ImportPlace place, const boost::json::object& item) {
  if (options_.json) {
    boost::json::object placed = item;
    placed["file"] = name_of({place.file});
    if (place.line > 0) placed["line"] = place.line;
    (listed_ += listed_.empty() ? "" : ",") += serialize(placed);
    return;
  }
  const auto user = text_of(item, "user");
  listed_ +=
      fmt::format("{:8} {}\n", text_of(item, "outcome"), user.empty() ? "the service configuration" : user);
  const auto* changes = item.if_contains("changes");
  if (changes == nullptr || !changes->is_array()) return;
  if (changes->get_array().empty())
    listed_ += "           only in layout, or in elements that decide nothing here\n";
  for (const auto& change : changes->get_array()) {
    if (change.is_object())
      listed_ += fmt::format("           {}\n", one_line(change_in_words(change.get_object())));
  }
}

std::size_t ImportReport::count_of(const std::string& outcome) const {
  const auto found = profiles_.find(outcome);
  return found == profiles_.end() ? 0 : found->second;
}

std::string ImportReport::summary() const {
  const auto unchanged = count_of("unchanged");
  const auto all = count_of("new") + count_of("changed") + unchanged;
  if (options_.dry_run) {
    return fmt::format("{} new, {} changed, {} unchanged{}. This was a dry run: nothing was stored.",
                       count_of("new"), count_of("changed"), unchanged,
                       service_outcome_.empty() ? "" : "; the service configuration is " + service_outcome_);
  }
  return fmt::format("Imported {} user profile{} ({} new{}){}.", all, all == 1 ? "" : "s", count_of("new"),
                     unchanged == 0 ? "" : fmt::format(", {} unchanged", unchanged),
                     service_outcome_.empty() ? "" : " and the service configuration");
}

void ImportReport::print_json() const {
  boost::json::array faults;
  faults.reserve(faults_.size());
  for (const auto& [place, cause] : faults_) {
    faults.push_back(boost::json::object{{"file", name_of({place.file})},
                                         {"line", place.line > 0 ? boost::json::value(place.line) : nullptr},
                                         {"cause", http::valid_utf8(cause)}});
  }
  fmt::print(
      R"({{"stored":{},"new":{},"changed":{},"unchanged":{},"fault_count":{},"faults":{},"items":[{}]}})"
      "\n",
      !options_.dry_run && !has_faults(), count_of("new"), count_of("changed"), count_of("unchanged"),
      fault_count_, serialize(faults), listed_);
}

Result<> ImportReport::print() const {
  if (options_.json) {
    print_json();
  } else if (!has_faults()) {
    fmt::print("{}{}\n", listed_, summary());
  } else {
    for (const auto& [place, cause] : faults_)
      fmt::print(stderr, "{}: {}\n", one_line(name_of(place)), one_line(http::valid_utf8(cause)));
  }
  if (!has_faults()) return {};
  return fail(fmt::format(
      "nothing was imported: {} fault{}{}", fault_count_, fault_count_ == 1 ? "" : "s",
      fault_count_ > faults_.size() ? fmt::format(", of which the first {} are shown", faults_.size()) : ""));
}

}  // namespace mcptt::ctl
