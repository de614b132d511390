#include "server/admin/trace_ladder.hpp"

#include <algorithm>
#include <array>

#include "server/admin/json.hpp"
#include "server/trace/control_packets.hpp"

namespace mcptt::server {
namespace {

constexpr std::string_view server_party = "server";

// The server stands between whoever spoke first and the others.
boost::json::array ladder_parties(const TraceExcerpt& excerpt) {
  std::vector<McpttId> users;
  boost::json::array parties;
  for (const auto& entry : excerpt.entries) {
    if (entry->kind == TraceEntry::Kind::decision || std::ranges::find(users, entry->user) != users.end())
      continue;
    users.push_back(entry->user);
    parties.push_back({{"id", entry->user.str()}, {"label", entry->user.str()}});
  }
  parties.insert(parties.begin() + (parties.empty() ? 0 : 1),
                 boost::json::object{{"id", server_party}, {"label", "Server"}});
  return parties;
}

boost::json::object ladder_rung(const TraceEntry& entry) {
  using Kind = TraceEntry::Kind;
  constexpr auto kinds = std::to_array<std::string_view>({"sip", "floor", "session", "decision"});
  const bool is_binary = entry.kind == Kind::floor || entry.kind == Kind::session;
  boost::json::object rung{
      {"number", entry.number},
      {"time", fine_timestamp(entry.time)},
      {"kind", kinds.at(static_cast<std::size_t>(entry.kind))},
      {"from", server_party},
      {"to", server_party},
      {"label", http::valid_utf8(entry.label)},
      {"call_id", nullptr},
      {"peer", nullptr},
      {"text", http::valid_utf8(is_binary ? describe_control_packet(entry.bytes) : entry.bytes)}};
  if (!entry.call.empty()) rung["call_id"] = http::valid_utf8(entry.call);
  if (entry.kind != Kind::decision) {
    rung[entry.sent ? "to" : "from"] = entry.user.str();
    rung["peer"] = ListenAddress{entry.flow.protocol, entry.flow.remote}.to_string();
  }
  if (const auto& refusal = entry.refusal) {
    rung["status"] = refusal->status;
    rung["warning"] = nullptr;
    rung["element"] = nullptr;
    if (refusal->warning != sip::Warning::none) rung["warning"] = static_cast<int>(refusal->warning);
    if (!refusal->cause.empty()) rung["element"] = http::valid_utf8(refusal->cause);
  }
  return rung;
}

}  // namespace

boost::json::object ladder_page(const TraceExcerpt& excerpt, std::uint64_t after, std::size_t limit) {
  const auto& entries = excerpt.entries;
  boost::json::array items;
  auto entry = std::ranges::upper_bound(entries, after, {}, &TraceEntry::number);
  for (; entry != entries.end() && items.size() < limit; ++entry) {
    items.push_back(ladder_rung(**entry));
    after = (*entry)->number;
  }
  return {
      {"parties", ladder_parties(excerpt)},
      {"dropped", excerpt.dropped},
      {"items", std::move(items)},
      {"next", entry == entries.end() ? boost::json::value() : boost::json::value(std::to_string(after))}};
}

}  // namespace mcptt::server
