#include "server/peers/members.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace mcptt::server {
namespace {

// Its users move after 1.6 s, which leaves a call time to connect within 3. Its calls are given up after 6 s.
constexpr Pulse::Pace member_pace{400ms, 3, 14, true};

// The first listener. Without a transport, both UDP and TCP are taken there.
std::string own_uri(const config::Settings& settings) {
  const auto& all = settings.sip.listen;
  const auto listens = [&](Protocol protocol) {
    return std::ranges::find(all, ListenAddress{protocol, all.front().address}) != all.end();
  };
  const std::string uri = "sip:" + all.front().address.to_string();
  const bool by_both = listens(Protocol::udp) && listens(Protocol::tcp);
  return by_both ? uri : uri + ";transport=" + std::string(to_string(all.front().protocol));
}

}  // namespace

Members::Members(const config::Settings& settings, sip::Endpoint& endpoint, db::AsyncStore& store,
                 Bindings& bindings, Pulses& pulses, Log& log, const std::vector<db::NodeEntry>& stored)
    : settings_(settings),
      endpoint_(endpoint),
      store_(store),
      bindings_(bindings),
      pulses_(pulses),
      log_(log),
      serves_users_(store.is_shared() && !settings.participating) {
  if (!store.is_shared()) return;
  bindings.join({settings.cluster.name, [this](const std::string& node) {
                   const Member* member = named(node);
                   return !serves_users_ || (member != nullptr && member->is_in_service());
                 }});
  update(stored);
}

// The URI differs at each start, so the others learn of a restart that was too quick for their probes.
void Members::announce() {
  if (!serves_users_) return;
  const auto uri = own_uri(settings_) + ";start=" + endpoint_.loop().random().token();
  own_ = {settings_.cluster.name, uri};
  store_.write(db::PutNode{*own_}, {});
}

void Members::take_leave() {
  if (std::exchange(own_, std::nullopt)) store_.write(db::DeleteNode{settings_.cluster.name}, {});
}

void Members::update(const std::vector<db::NodeEntry>& entries) {
  if (!serves_users_) return;
  if (own_) check_own_entry(entries);
  std::erase_if(by_name_, [&](const auto& known) {
    const bool gone = std::ranges::find(entries, known.second->entry) == entries.end();
    if (gone) known.second->pulse->stop();
    return gone;
  });
  for (const auto& entry : entries) {
    if (entry.name != settings_.cluster.name && !by_name_.contains(entry.name)) add(entry);
  }
  std::vector<Address> addresses;
  addresses.reserve(by_name_.size());
  for (const auto& [name, member] : by_name_) addresses.push_back(member->hop.address);
  endpoint_.set_siblings(std::move(addresses));
}

void Members::check_own_entry(const std::vector<db::NodeEntry>& entries) {
  const auto stored = std::ranges::find(entries, own_->name, &db::NodeEntry::name);
  if (stored == entries.end()) return store_.write(db::PutNode{*own_}, {});  // another has given this one up
  if (NextHop::parse(stored->uri) != NextHop::parse(own_->uri))
    log_.write(Severity::error, LogLine("node_name_taken").add("node", own_->name).add("by", stored->uri));
}

void Members::add(const db::NodeEntry& entry) {
  const auto hop = NextHop::parse(entry.uri);
  // An entry with our own address is from when this node had another name.
  if (!hop || hop->address == settings_.sip.listen.front().address) return;
  const Subnet host = *Subnet::parse(hop->address.host.to_string());
  Member& member =
      ever_seen_.emplace_back(Member{entry, *hop, {settings_.domain, settings_.psi, *hop, {host}}});
  member.pulse = &pulses_.of(member.peer, member_pace);
  member.pulse->start();
  member.forgetting = std::make_unique<Timer>(endpoint_.loop().clock());
  member.pulse->on_change = [this, &member](Pulse::State state) { on_change(member, state); };
  by_name_.emplace(entry.name, &member);
  on_change(member, Pulse::State::alive);
}

void Members::on_change(Member& member, Pulse::State state) {
  using enum Pulse::State;
  constexpr auto events = std::to_array<std::string_view>({"node_up", "node_silent", "node_gone"});
  log_.write(state == alive ? Severity::info : Severity::warning,
             LogLine(events.at(static_cast<std::size_t>(state))).add("node", member.entry.name));
  member.forgetting->stop();
  if (state != lost) return;
  // Its address is trusted for as long as it is listed, and may be given to another machine.
  member.forgetting->start(10min, [this, &member] {
    if (named(member.entry.name) == &member) store_.write(db::DeleteNode{member.entry.name}, {});
  });
}

const Members::Member* Members::serving(const McpttId& user) {
  const auto devices = serves_users_ ? bindings_.of(user) : std::vector<const Binding*>();
  if (devices.empty()) return nullptr;
  const Member* member = named(devices.front()->node);
  // A standalone client can be reached only by the node that has its flow.
  if (member != nullptr && (member->is_in_service() || !settings_.ims)) return member;
  adopt(user);
  return nullptr;
}

void Members::adopt(const McpttId& user) {
  if (settings_.ims && bindings_.adopt(user))
    log_.write(Severity::info, LogLine("adopted").add("user", user.str()));
}

const Members::Member* Members::at(const Address& address) const {
  const auto found =
      std::ranges::find(by_name_, address, [](const auto& known) { return known.second->hop.address; });
  return found == by_name_.end() ? nullptr : found->second;
}

const Members::Member* Members::named(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

}  // namespace mcptt::server
