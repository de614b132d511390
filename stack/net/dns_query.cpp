#include "stack/net/dns_query.hpp"

#include <arpa/nameser.h>
#include <resolv.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "stack/base/text.hpp"
#include "stack/net/socket.hpp"

namespace mcptt::net {
namespace {

using Octets = std::vector<unsigned char>;
using ResolverState = struct __res_state;

constexpr std::size_t most_records = 32;
constexpr std::chrono::seconds absence_without_soa{30};

ns_type code_of(RecordType type) {
  if (type == RecordType::srv) return ns_t_srv;
  return type == RecordType::a ? ns_t_a : ns_t_aaaa;
}

// glibc keeps IPv6 servers apart, in memory that res_nclose() frees.
void use_name_servers(ResolverState& state, std::span<const Address> servers) {
  auto& apart = state._u._ext.nsaddrs;
  for (auto*& server : apart) std::free(std::exchange(server, nullptr));  // NOLINT(*-no-malloc)
  state.nscount = 0;
  for (const auto& server : servers.first(std::min<std::size_t>(servers.size(), MAXNS))) {
    SocketAddress name(server);
    void* place = &(state.nsaddr_list[state.nscount] = {});
    if (server.host.family() == Family::v6)
      place = apart[state.nscount] =
          static_cast<sockaddr_in6*>(std::malloc(name.size()));  // NOLINT(*-no-malloc)
    if (place == nullptr) return;
    std::memcpy(place, name.data(), name.size());
    ++state.nscount;
  }
}

Result<Octets> exchange_with(std::span<const Address> servers, const std::string& name, ns_type type) {
  ResolverState state{};
  if (res_ninit(&state) != 0) return fail("the resolver cannot be set up");
  if (!servers.empty()) use_name_servers(state, servers);
  state.retrans = 2;  // seconds
  state.retry = 2;
  Octets query(NS_PACKETSZ);
  Octets response(NS_MAXMSG);
  const int asked = res_nmkquery(&state, ns_o_query, name.c_str(), ns_c_in, type, nullptr, 0, nullptr,
                                 query.data(), NS_PACKETSZ);
  const int size = asked < 0 ? -1 : res_nsend(&state, query.data(), asked, response.data(), NS_MAXMSG);
  res_nclose(&state);
  if (size < 0) return fail(asked < 0 ? "the name is too long" : "no name server gave an answer");
  response.resize(static_cast<std::size_t>(std::min(size, NS_MAXMSG)));
  return response;
}

// RFC 2181 8: with the top bit set, it counts as zero.
std::chrono::seconds as_ttl(unsigned long value) {
  return std::chrono::seconds(value > INT32_MAX ? 0 : value);
}

bool add_record(const ns_msg& message, const ns_rr& record, DnsAnswer& answer) {
  if (record.type != ns_t_srv) {
    if (record.rdlength != (record.type == ns_t_a ? 4 : 16)) return false;
    answer.hosts.emplace_back(std::span(record.rdata, record.rdlength));
    return true;
  }
  std::array<char, NS_MAXDNAME> target{};
  if (record.rdlength < 7 ||
      dn_expand(ns_msg_base(message), ns_msg_end(message), record.rdata + 6, target.data(), NS_MAXDNAME) < 0)
    return false;
  const auto field = [&](int offset) { return static_cast<std::uint16_t>(ns_get16(record.rdata + offset)); };
  answer.services.push_back({field(0), field(2), field(4), to_lower(target.data())});
  return true;
}

// RFC 2308 5: the lesser of the SOA's own TTL and its last field.
std::chrono::seconds ttl_of_absence(ns_msg& message) {
  ns_rr record{};
  for (int i = 0; ns_parserr(&message, ns_s_ns, i, &record) == 0; ++i) {
    if (record.type == ns_t_soa && record.rdlength >= 22)
      return std::min(as_ttl(record.ttl), as_ttl(ns_get32(record.rdata + record.rdlength - 4)));
  }
  return absence_without_soa;
}

Result<DnsAnswer> read_answer(const Octets& response, ns_type type) {
  const auto malformed = fail("the name server's answer is malformed");
  ns_msg message{};
  if (ns_initparse(response.data(), static_cast<int>(response.size()), &message) != 0) return malformed;
  if (const int code = ns_msg_getflag(message, ns_f_rcode); code != ns_r_noerror && code != ns_r_nxdomain)
    return fail("the name server answered with error " + std::to_string(code));

  DnsAnswer answer{.ttl = std::chrono::seconds::max()};
  std::size_t found = 0;
  for (int i = 0; i < ns_msg_count(message, ns_s_an) && found < most_records; ++i) {
    ns_rr record{};
    if (ns_parserr(&message, ns_s_an, i, &record) != 0) return malformed;
    answer.ttl = std::min(answer.ttl, as_ttl(record.ttl));  // also of a CNAME on the way
    if (record.type != type || record.rr_class != ns_c_in) continue;
    if (!add_record(message, record, answer)) return malformed;
    ++found;
  }
  if (found == 0) answer.ttl = std::min(answer.ttl, ttl_of_absence(message));
  return answer;
}

}  // namespace

Result<DnsAnswer> query_dns(std::span<const Address> name_servers, const std::string& name, RecordType type) {
  const auto response = exchange_with(name_servers, name, code_of(type));
  if (!response) return fail(response);
  return read_answer(*response, code_of(type));
}

}  // namespace mcptt::net
