#include "stack/keys/mikey_message.hpp"
#include "stack/keys/mikey_numbers.hpp"
#include "stack/media/big_endian.hpp"

namespace mcptt::keys {
namespace mikey {
namespace {

class Writer {
 public:
  std::string write(const MikeyMessage& message) && {
    write_header(message.key_id);

    begin(Payload::timestamp);
    media::append8(octets_, ntp_utc);
    media::append32(octets_, static_cast<std::uint32_t>(message.timestamp >> 32U));
    media::append32(octets_, static_cast<std::uint32_t>(message.timestamp));

    begin(Payload::rand);
    media::append8(octets_, message.rand.size());
    octets_ += message.rand;

    write_identity(message.initiator.hidden ? Role::hidden_initiator : Role::initiator,
                   message.initiator.name);
    write_identity(message.responder.hidden ? Role::hidden_responder : Role::responder,
                   message.responder.name);
    write_identity(Role::initiator_kms, message.initiator.kms);
    write_identity(Role::responder_kms, message.responder.kms);

    begin(Payload::sakke);
    media::append16(octets_, parameters_and_scheme);
    write_counted(message.encapsulated);

    octets_[next_at_] = static_cast<char>(Payload::signature);
    media::append16(octets_, signature_type_and_size);
    return std::move(octets_);
  }

 private:
  // With no crypto sessions, which stands for the default profile.
  void write_header(std::uint32_t key_id) {
    media::append16(octets_, version_and_type);
    leave_room_for_next();
    media::append8(octets_, prf_hmac_sha256);
    media::append32(octets_, key_id);
    media::append8(octets_, 0);
    octets_ += static_cast<char>(SessionMap::empty);
  }

  void write_identity(Role role, std::string_view value) {
    begin(Payload::identity);
    octets_ += static_cast<char>(role);
    media::append8(octets_, uri_type);
    write_counted(value);
  }

  void write_counted(std::string_view value) {
    media::append16(octets_, value.size());
    octets_ += value;
  }

  // A payload's type stands in the one before it.
  void begin(Payload type) {
    octets_[next_at_] = static_cast<char>(type);
    leave_room_for_next();
  }

  void leave_room_for_next() {
    next_at_ = octets_.size();
    octets_ += '\0';
  }

  std::string octets_;
  std::size_t next_at_ = 0;
};

}  // namespace
}  // namespace mikey

Result<std::string> write_unsigned_mikey(const MikeyMessage& message) {
  for (const auto name :
       {message.initiator.name, message.initiator.kms, message.responder.name, message.responder.kms}) {
    if (name.empty() || name.size() > UINT16_MAX) return fail("an identity is empty or too long for MIKEY");
  }
  return mikey::Writer().write(message);
}

}  // namespace mcptt::keys
