#include "stack/protection/hop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>

#include "stack/bodies/media_type.hpp"
#include "stack/protection/xml_encryption.hpp"
#include "stack/protection/xml_signature.hpp"
#include "stack/security/base64.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::protection {
namespace {

bool has_protected_part(std::span<const bodies::Part> parts) {
  return std::any_of(parts.begin(), parts.end(),
                     [](const bodies::Part& part) { return is_protected_type(part.type); });
}

}  // namespace

void Hop::add(const keys::SharedKey& csk, std::string_view user) {
  control_->add(csk);
  XmlKeys added = xml_keys(csk, user);
  std::erase_if(keys_, [&](const XmlKeys& old) { return old.name == added.name; });
  if (keys_.size() == ControlCipher::most_keys) keys_.erase(keys_.begin());
  keys_.insert(keys_.empty() ? keys_.end() : keys_.end() - 1, std::move(added));
}

void Hop::use(const keys::SharedKey& csk, XmlProtection xml) {
  control_->use(csk.id);
  xml_ = xml;
  const std::string name = security::base64_encode(id_octets(csk));
  std::stable_partition(keys_.begin(), keys_.end(), [&](const XmlKeys& one) { return one.name != name; });
}

XmlProtection Hop::xml() const {
  return {xml_.encrypted || terms_->demanded.encrypted, xml_.is_signed || terms_->demanded.is_signed};
}

bool Hop::is_named_in(std::string_view text) const {
  return std::any_of(keys_.begin(), keys_.end(),
                     [&](const XmlKeys& one) { return text.find(one.name) != std::string_view::npos; });
}

sip::Decided<bodies::Body> Hop::read(const sip::Message& message) const {
  auto parts = bodies::split_parts(message.content_type(), message.body);
  if (!parts) return sip::refuse(400, parts.error().describe());
  if (const auto verified = verify(*parts); !verified) return fail(verified);
  return decrypt(std::move(*parts), terms_->demanded.encrypted);
}

sip::Decided<bodies::Body> Hop::read_inner(std::string_view content_type, std::string_view bytes) const {
  auto parts = bodies::split_parts(content_type, bytes);
  if (!parts) return sip::refuse(400, parts.error().describe());
  return decrypt(std::move(*parts), false);
}

// TS 24.379 6.6.3.3
sip::Decided<> Hop::verify(std::span<const bodies::Part> parts) const {
  const auto* signatures = bodies::find_part(parts, bodies::media_type::signatures);
  if (signatures == nullptr && !(xml().is_signed && has_protected_part(parts))) return {};
  const auto verified =
      signatures != nullptr ? verify_parts(parts, signatures->content, keys_) : fail("the XML is not signed");
  if (verified) return {};
  ++terms_->bad_signatures;
  return sip::refuse(sip::Warning::integrity_check_failed, verified.error().message);
}

// 6.6.2.4
sip::Decided<bodies::Body> Hop::decrypt(std::vector<bodies::Part> parts, bool demanded) const {
  std::list<std::string> contents;
  for (auto& part : parts) {
    if (!is_protected_type(part.type)) continue;
    auto clear = decrypt_xml(part.content, keys_);
    if (clear && demanded && !clear->left_in_clear.empty())
      clear = fail(fmt::format("{} is not encrypted", clear->left_in_clear));
    if (!clear) {
      ++terms_->undecryptable;
      return sip::refuse(sip::Warning::undecryptable, clear.error().message);
    }
    part.content = contents.emplace_back(std::move(clear->xml));
  }
  return sip::as_content(bodies::read_parts(parts));
}

// 6.6.2.3, and then 6.6.3.2
bodies::WrittenBody Hop::seal(const bodies::WrittenBody& body) const {
  const XmlProtection wanted = xml();
  auto parts = bodies::split_parts(body.content_type, body.bytes).value();
  if (!wanted.any() || !has_protected_part(parts)) return body;
  // A client that has no key gets no XML where protection is demanded.
  if (keys_.empty())
    std::erase_if(parts, [](const bodies::Part& part) { return is_protected_type(part.type); });

  std::list<std::string> texts;
  std::vector<bodies::OutgoingPart> sealed;
  sealed.reserve(parts.size() + 1);
  for (const auto& part : parts) {
    const bool bare = body.content_type == part.type;
    auto& next = sealed.emplace_back(bodies::OutgoingPart{
        part.type, bare ? body.disposition : part.disposition, part.content, bare ? body.id : part.id});
    if (!is_protected_type(part.type)) continue;
    if (wanted.encrypted)
      next.content = texts.emplace_back(encrypt_xml(part.content, keys_.back(), terms_->uri_domain));
    if (wanted.is_signed && next.id.empty())
      next.id = texts.emplace_back(fmt::format("part{}@mcptt.invalid", sealed.size()));
  }
  if (wanted.is_signed && !keys_.empty())
    sealed.push_back(
        {bodies::media_type::signatures, {}, texts.emplace_back(sign_parts(sealed, keys_.back()))});
  return bodies::join_parts(sealed);
}

}  // namespace mcptt::protection
