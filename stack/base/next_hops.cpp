#include "stack/base/next_hops.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt {
namespace {

bool goes_by_tls(const HopTarget& target) { return target.hop.protocol == Protocol::tls; }

}  // namespace

// RFC 1035 2.3.4 and RFC 3261 25.1
bool is_host_name(std::string_view text) {
  const std::string name = to_lower(text);
  if (name.size() > 253 || ("." + name + ".").find("..") != std::string::npos ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") != std::string::npos)
    return false;
  const auto labels = split(name, ".");
  return labels.back().front() >= 'a' &&
         std::ranges::all_of(labels, [](std::string_view label) { return label.size() <= 63; });
}

std::optional<HopTarget> HopTarget::parse(std::string_view uri) {
  if (const auto hop = NextHop::parse(uri)) return HopTarget{.hop = *hop};
  const auto at = uri.find('@');
  const auto start = (at != std::string_view::npos ? at : uri.find(':')) + 1;
  const auto rest = uri.substr(start);
  const auto end = std::min(rest.find_first_of(":;?"), rest.size());
  auto name = rest.substr(0, end);
  if (name.ends_with('.')) name.remove_suffix(1);
  // With any address in the name's stead, the rest must make sense.
  const auto hop =
      NextHop::parse(std::string(uri.substr(0, start)).append("0.0.0.0").append(rest.substr(end)));
  if (!hop || !is_host_name(name)) return std::nullopt;
  return HopTarget{to_lower(name), *hop, rest.substr(end).starts_with(':')};
}

NextHops::NextHops(std::vector<HopTarget> targets)
    : targets_(std::make_shared<const std::vector<HopTarget>>(std::move(targets))) {}

const NextHop* NextHops::sole() const {
  const auto all = targets();
  return all.size() == 1 && all.front().name.empty() ? &all.front().hop : nullptr;
}

bool NextHops::any_by_tls() const { return std::ranges::any_of(targets(), goes_by_tls); }

bool NextHops::all_by_tls() const { return std::ranges::all_of(targets(), goes_by_tls); }

bool NextHops::operator==(const NextHops& other) const {
  return std::ranges::equal(targets(), other.targets());
}

}  // namespace mcptt
