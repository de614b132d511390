#pragma once

#include "stack/base/next_hops.hpp"
#include "stack/sip/dns_cache.hpp"
#include "stack/sip/transport.hpp"

namespace mcptt::sip {

// One server that a target stands for.
struct Candidate {
  Address address;
  std::optional<Protocol> protocol;
  std::string certificate_name;  // with TLS, the target's name and never an SRV record's (RFC 5922 4)

  std::string uri() const;
  std::string to_string() const;
  // The hop to send to. The transport then knows which certificate to expect there.
  NextHop prepare(Transport& transport) const;

  auto operator<=>(const Candidate&) const = default;
};

// RFC 3263 4.1 and 4.2, without NAPTR.
class HopLocator {
 public:
  struct Located {
    std::vector<Candidate> candidates;  // as far as they are known, the best first
    DnsCache::State state = DnsCache::State::settled;
    bool was_answered = true;  // every question that it took

    bool leads_nowhere() const { return was_answered && candidates.empty(); }
    void depend_on(const DnsCache::Known& known);
  };

  HopLocator(DnsCache& dns, const Transport& transport, Random& random)
      : dns_(dns), transport_(transport), random_(random) {}

  // Each call draws anew among SRV records of one priority.
  Located locate(const HopTarget& target);

 private:
  bool add_services(const HopTarget& target, Protocol protocol, Located& located);
  void add_hosts(const std::string& name, Candidate candidate, Located& located);

  DnsCache& dns_;
  const Transport& transport_;
  Random& random_;
};

}  // namespace mcptt::sip
