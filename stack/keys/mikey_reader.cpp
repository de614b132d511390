#include <fmt/core.h>

#include "stack/keys/digest.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/keys/mikey_message.hpp"
#include "stack/keys/mikey_numbers.hpp"

namespace mcptt::keys {
namespace mikey {
namespace {

// Past the end it gives nothing and zeros, and remembers that it did.
class Cursor {
 public:
  explicit Cursor(std::string_view octets) : rest_(octets) {}

  std::string_view take(std::size_t size) {
    overrun_ = overrun_ || size > rest_.size();
    if (overrun_) return {};
    const auto taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <class T = std::uint8_t>
  T number() {
    std::uint64_t value = 0;
    for (const unsigned char octet : take(sizeof(T))) value = value << 8U | octet;
    return static_cast<T>(value);
  }

  // What follows a length of type T.
  template <class T>
  std::string_view counted() {
    return take(number<T>());
  }

  bool overrun() const { return overrun_; }
  bool at_end() const { return rest_.empty(); }

 private:
  std::string_view rest_;
  bool overrun_ = false;
};

class Reader {
 public:
  explicit Reader(std::string_view octets) : octets_(octets), cursor_(octets) {}

  Result<SignedMikeyMessage> read() {
    auto outcome = read_header();
    while (outcome && !cursor_.overrun() && next_ != Payload::signature) outcome = read_payload();
    if (outcome) outcome = read_signature();
    if (cursor_.overrun()) return fail("the message is cut short");
    if (!outcome) return fail(outcome);
    if (!is_complete()) return fail("the message lacks a mandatory payload");
    const auto signed_size = octets_.size() - eccsi::signature_size;
    return SignedMikeyMessage{message_, octets_.substr(0, signed_size), octets_.substr(signed_size)};
  }

 private:
  Result<> read_header() {
    if (cursor_.number<std::uint16_t>() != version_and_type) return fail("this is not a MIKEY-SAKKE message");
    next_ = cursor_.number<Payload>();
    if ((cursor_.number() & 0x7fU) != prf_hmac_sha256) return fail("the PRF is not HMAC-SHA-256");
    message_.key_id = cursor_.number<std::uint32_t>();
    const std::size_t sessions = cursor_.number();
    switch (cursor_.number<SessionMap>()) {
      case SessionMap::srtp:
        cursor_.take(9 * sessions);  // policy, SSRC and ROC
        return {};
      case SessionMap::empty:
        return {};
      case SessionMap::generic:
        for (std::size_t i = 0; i < sessions; ++i) skip_generic_session();
        return {};
    }
    return fail("the map of crypto sessions is of an unknown type");
  }

  // RFC 6043 6.1.1
  void skip_generic_session() {
    cursor_.take(2);                         // ID and protocol
    cursor_.take(cursor_.number() & 0x7fU);  // policies
    cursor_.counted<std::uint16_t>();        // session data
    cursor_.counted<std::uint8_t>();         // SPI
  }

  Result<> read_payload() {
    const auto type = std::exchange(next_, cursor_.number<Payload>());
    switch (type) {
      case Payload::timestamp:
        return read_timestamp();
      case Payload::rand:
        return read_rand();
      case Payload::identity:
        return read_identity();
      case Payload::sakke:
        return read_sakke();
      case Payload::policy:
        return skip_after(2);
      case Payload::extension:
        return skip_after(1);
      default:
        return fail(fmt::format("a payload is of the unknown type {}", static_cast<int>(type)));
    }
  }

  Result<> skip_after(std::size_t fixed_octets) {
    cursor_.take(fixed_octets);
    cursor_.counted<std::uint16_t>();
    return {};
  }

  Result<> read_timestamp() {
    if (cursor_.number() != ntp_utc) return fail("the timestamp is not NTP-UTC");
    if (std::exchange(has_timestamp_, true)) return fail("the timestamp is given twice");
    message_.timestamp = cursor_.number<std::uint64_t>();
    return {};
  }

  Result<> read_rand() {
    const auto rand = cursor_.counted<std::uint8_t>();
    if (rand.size() < shortest_rand) return fail("RAND is too short");
    return set_once(message_.rand, rand);
  }

  Result<> read_identity() {
    const auto role = cursor_.number<Role>();
    cursor_.take(1);  // the type, which the role implies
    const auto value = cursor_.counted<std::uint16_t>();
    switch (role) {
      case Role::initiator:
      case Role::hidden_initiator:
        return name(message_.initiator, value, role == Role::hidden_initiator);
      case Role::responder:
      case Role::hidden_responder:
        return name(message_.responder, value, role == Role::hidden_responder);
      case Role::initiator_kms:
        return set_once(message_.initiator.kms, value);
      case Role::responder_kms:
        return set_once(message_.responder.kms, value);
    }
    return {};
  }

  Result<> read_sakke() {
    if (cursor_.number<std::uint16_t>() != parameters_and_scheme)
      return fail("SAKKE is not with parameter set 1 and UIDs");
    const auto data = cursor_.counted<std::uint16_t>();
    if (data.size() != sakke::encapsulated_size) return fail("the SAKKE data has the wrong length");
    return set_once(message_.encapsulated, data);
  }

  Result<> read_signature() {
    if (cursor_.number<std::uint16_t>() != signature_type_and_size) return fail("the signature is not ECCSI");
    cursor_.take(eccsi::signature_size);
    if (!cursor_.at_end()) return fail("octets follow the signature");
    return {};
  }

  static Result<> name(MikeyMessage::Party& party, std::string_view value, bool hidden) {
    if (hidden && value.size() != digest_size) return fail("a hidden identity is not a UID");
    party.hidden = hidden;
    return set_once(party.name, value);
  }

  static Result<> set_once(std::string_view& field, std::string_view value) {
    if (!field.empty()) return fail("a payload is given twice");
    field = value;
    return {};
  }

  bool is_complete() const {
    const auto is_named = [](const MikeyMessage::Party& party) {
      return !party.name.empty() && !party.kms.empty();
    };
    return has_timestamp_ && !message_.rand.empty() && !message_.encapsulated.empty() &&
           is_named(message_.initiator) && is_named(message_.responder);
  }

  std::string_view octets_;
  Cursor cursor_;
  Payload next_{};
  MikeyMessage message_;
  bool has_timestamp_ = false;
};

}  // namespace
}  // namespace mikey

Result<SignedMikeyMessage> read_mikey(std::string_view octets) { return mikey::Reader(octets).read(); }

std::optional<std::uint32_t> key_id_in(std::string_view message) {
  mikey::Cursor cursor(message);
  if (cursor.number<std::uint16_t>() != mikey::version_and_type) return std::nullopt;
  cursor.take(2);
  const auto id = cursor.number<std::uint32_t>();
  if (cursor.overrun()) return std::nullopt;
  return id;
}

}  // namespace mcptt::keys
