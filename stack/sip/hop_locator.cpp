#include "stack/sip/hop_locator.hpp"

#include <algorithm>

namespace mcptt::sip {
namespace {

std::string service_prefix(Protocol protocol) {
  if (protocol == Protocol::tls) return "_sips._tcp.";
  return protocol == Protocol::udp ? "_sip._udp." : "_sip._tcp.";
}

// RFC 2782: by priority, and within one by lot. A weight of 0 has a very small chance.
std::vector<ServiceRecord> in_order_of_use(std::vector<ServiceRecord> services, Random& random) {
  const auto share = [](const ServiceRecord& service) { return std::uint64_t{service.weight} * 1000 + 1; };
  std::ranges::sort(services, {}, &ServiceRecord::priority);
  for (auto first = services.begin(); first != services.end(); ++first) {
    std::uint64_t total = share(*first);
    for (auto one = first + 1; one != services.end() && one->priority == first->priority; ++one)
      total += share(*one);
    auto drawn = first;
    for (auto lot = random.next() % total; lot >= share(*drawn); ++drawn) lot -= share(*drawn);
    std::iter_swap(first, drawn);
  }
  return services;
}

Candidate candidate_of(const HopTarget& target) {
  return {target.hop.address, target.hop.protocol, target.hop.protocol == Protocol::tls ? target.name : ""};
}

}  // namespace

std::string Candidate::uri() const {
  return "sip:" + address.to_string() +
         (protocol ? ";transport=" + std::string(mcptt::to_string(*protocol)) : "");
}

std::string Candidate::to_string() const {
  return certificate_name.empty() ? uri() : uri() + ";name=" + certificate_name;
}

NextHop Candidate::prepare(Transport& transport) const {
  if (protocol == Protocol::tls) transport.expect_name(address, certificate_name);
  return {address, protocol};
}

void HopLocator::Located::depend_on(const DnsCache::Known& known) {
  state = std::max(state, known.state);
  was_answered = was_answered && known.was_answered;
}

HopLocator::Located HopLocator::locate(const HopTarget& target) {
  if (target.name.empty()) return {{candidate_of(target)}};
  Located located;
  const auto& named = target.hop.protocol;
  if (!target.has_port && (add_services(target, named.value_or(Protocol::udp), located) ||
                           (!named && add_services(target, Protocol::tcp, located))))
    return located;
  add_hosts(target.name, candidate_of(target), located);
  return located;
}

// False when it is known that there are no such records.
bool HopLocator::add_services(const HopTarget& target, Protocol protocol, Located& located) {
  if (!transport_.reaches(protocol, Family::v4) && !transport_.reaches(protocol, Family::v6)) return false;
  const auto known = dns_.find(service_prefix(protocol) + target.name, RecordType::srv);
  located.depend_on(known);
  Candidate candidate = candidate_of(target);
  // Where UDP was only our own choice, a large request still goes by TCP (RFC 3261 18.1.1).
  if (protocol != Protocol::udp) candidate.protocol = protocol;
  for (const auto& service : in_order_of_use(known.answer.services, random_)) {
    candidate.address.port = service.port;
    if (!service.target.empty() && service.port != 0) add_hosts(service.target, candidate, located);
  }
  return !known.answer.services.empty() || !known.was_answered;
}

void HopLocator::add_hosts(const std::string& name, Candidate candidate, Located& located) {
  for (const auto family : {Family::v4, Family::v6}) {
    if (!transport_.reaches(candidate.protocol.value_or(Protocol::tcp), family)) continue;
    const auto known = dns_.find(name, family == Family::v4 ? RecordType::a : RecordType::aaaa);
    located.depend_on(known);
    for (const auto& host : known.answer.hosts) {
      candidate.address.host = host;
      if (!host.is_unspecified()) located.candidates.push_back(candidate);
    }
  }
}

}  // namespace mcptt::sip
