#include "tests/system/server.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "stack/security/token_issuer.hpp"
#include "tests/system/outcome.hpp"

namespace mcptt::test {
namespace {

void listen_at(config::Settings& settings, int host) {
  settings.sip.listen.clear();
  settings.media.addresses.clear();
  for (const auto& text : {fmt::format("192.0.2.{}:5060", host), fmt::format("[2001:db8::{}]:5060", host)}) {
    settings.sip.listen.push_back({Protocol::udp, address(text)});
    settings.sip.listen.push_back({Protocol::tcp, address(text)});
    settings.media.addresses.push_back(address(text).host);
  }
}

}  // namespace

Address address(std::string_view text) { return Address::parse(text).value(); }

void CapturedLog::write(Severity severity, const LogLine& line) {
  lines_.push_back(line.text());
  if (whole_ != nullptr) whole_->write(severity, line);
}

std::vector<std::string> CapturedLog::with(std::string_view text) const {
  std::vector<std::string> found;
  for (const auto& line : lines_) {
    if (line.find(text) != std::string::npos) found.push_back(line);
  }
  return found;
}

config::Settings::Peer peer_at(const std::string& host, std::string_view domain) {
  return {.domain = std::string(domain),
          .psi = PublicIdentity::parse(psi).value(),
          .next_hop = NextHop::parse("sip:" + host + ";transport=udp").value(),
          .trusted = {Subnet::parse(host).value()}};
}

Server::Site::Site(Network& network, CapturedLog& whole_log)
    : loop(network.add_host()),
      media_worker(network.add_host()),
      log(&whole_log),
      store(must(db::open_store("sqlite::memory:"))),
      inline_store(*store, loop) {}

Server::Server(Network& network, Layout layout) : network_(network), layout_(layout) {
  sites_.emplace_back(network, log_);
  if (layout != Layout::one_node) sites_.emplace_back(network, log_);
  for (auto& site : sites_) {
    if (layout == Layout::cluster) site.shared.emplace(*sites_.front().store, site.loop, views_);
  }
  settings.domain = "mcptt.example.org";
  settings.psi = PublicIdentity::parse(psi).value();
  settings.auth.hs256_secret = "a secret for the simulation";
  settings.admin.token = "admin-token";
  settings.media.port_groups = 8;
  listen_at(settings, 1);
}

void Server::put_behind_core() {
  settings.ims = {{Subnet::parse("192.0.2.128/25").value()}, NextHop::parse("sip:192.0.2.200;transport=udp")};
}

std::size_t Server::site_of(std::string_view name) const {
  if (layout_ == Layout::cluster) return uri_of(name) == uri_of("alice") ? 0 : 1;
  return layout_ == Layout::partner && uri_of(name).ends_with(partner_domain) ? 1 : 0;
}

Address Server::address_of(std::string_view name, Family family) const {
  const auto host = 1 + site_of(name);
  return address(family == Family::v4 ? fmt::format("192.0.2.{}:5060", host)
                                      : fmt::format("[2001:db8::{}]:5060", host));
}

config::Settings Server::settings_of(std::size_t site) const {
  config::Settings chosen = settings;
  if (site == 0) {
    if (layout_ == Layout::roles) chosen.controlling = peer_at("192.0.2.2", settings.domain);
    if (layout_ == Layout::partner) chosen.partners.push_back(peer_at("192.0.2.2", partner_domain));
    return chosen;
  }
  listen_at(chosen, 2);
  if (layout_ == Layout::roles) {
    chosen.participating = peer_at("192.0.2.1", settings.domain);
    chosen.security.reset();
  } else if (layout_ == Layout::partner) {
    chosen.domain = partner_domain;
    chosen.partners.push_back(peer_at("192.0.2.1", settings.domain));
  }
  if (adjust_second) adjust_second(chosen);
  return chosen;
}

void Server::start(db::AsyncStore* store) {
  stop();
  for (std::size_t i = 0; i < sites_.size(); ++i) start(sites_[i], settings_of(i), i == 0 ? store : nullptr);
}

void Server::start_second() { start(sites_.at(1), settings_of(1), nullptr); }

void Server::start(Site& site, const config::Settings& chosen, db::AsyncStore* store) {
  if (store == nullptr && site.shared) store = &*site.shared;
  server::Node::Surroundings surroundings{
      site.loop, {&site.media_worker}, store != nullptr ? *store : site.inline_store, site.log};
  surroundings.nodes = must(store_of(site).nodes());
  while (surroundings.media_workers.size() < chosen.media.workers.value_or(1))
    surroundings.media_workers.push_back(&network_.add_host());
  auto stored = must(server::load_stored_state(store_of(site), site.log));
  if (chosen.security) {
    surroundings.key_source = key_source;
    surroundings.key_workers = {&network_.add_host()};
    stored.start = must(store_of(site).count_start());
  }
  site.node = must(server::Node::start(chosen, surroundings, std::move(stored)));
  if (chosen.security || site.shared) network_.settle();
}

void Server::stop() { stop_from(0); }

void Server::stop_second() { stop_from(1); }

// All at once, or else one would hear of the other's end.
void Server::stop_from(std::size_t first) {
  if (running_nodes().empty()) return;
  network_.settle();
  network_.drop_if([](const Packet&) { return true; });
  for (std::size_t i = first; i < sites_.size(); ++i) {
    if (sites_[i].shared) sites_[i].shared->follow({});
    sites_[i].node.reset();
  }
  network_.drop_if({});
  network_.settle();
}

void Server::provision(const ProfileDocument& profile) {
  const db::Change change = db::PutProfile{id_of(profile.name), profile.xml()};
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    if (layout_ == Layout::partner && i != site_of(profile.name)) continue;
    must(sites_[i].store->apply({&change, 1}));
    if (sites_[i].node) sites_[i].node->put(must(policy::parse_profile(profile.xml())));
  }
}

void Server::configure_service(std::string_view on_network) {
  const auto xml = service_config_xml(std::string(on_network) + always_configured);
  const db::Change change = db::PutServiceConfiguration{xml};
  for (auto& site : sites_) {
    must(site.store->apply({&change, 1}));
    if (site.node) site.node->put(must(policy::parse_service_config(xml)));
  }
}

std::string Server::token_for(std::string_view name, Duration valid_for) const {
  return security::issue_hs256(*settings.auth.hs256_secret, id_of(name),
                               sites_.front().loop.clock().wall() + valid_for);
}

std::vector<server::Node*> Server::running_nodes() {
  std::vector<server::Node*> nodes;
  for (auto& site : sites_) {
    if (site.node) nodes.push_back(site.node.get());
  }
  return nodes;
}

std::size_t Server::controlled_calls() {
  std::size_t calls = 0;
  for (const auto* node : running_nodes()) {
    for (const auto& [number, call] : node->calls()) calls += call.record().role.empty() ? 1 : 0;
  }
  return calls;
}

std::size_t Server::sessions() {
  std::size_t sessions = 0;
  for (const auto* node : running_nodes()) sessions += node->table_sizes().sessions;
  return sessions;
}

std::uint64_t Server::dropped(server::DropReason reason) {
  std::uint64_t packets = 0;
  for (const auto* node : running_nodes()) packets += node->media_counters().dropped(reason);
  return packets;
}

std::string Server::last_call() const {
  std::string lines;
  for (const auto& site : sites_) {
    auto calls = site.log.with("event=call ");
    // A participating node has two lines for a call between its own users.
    const std::size_t wanted = layout_ == Layout::roles && &site == &sites_.front() ? 2 : 1;
    for (std::size_t i = 0; i < wanted && !calls.empty(); ++i, calls.pop_back())
      (lines += lines.empty() ? "" : "\n") += calls.back();
  }
  return lines;
}

}  // namespace mcptt::test
