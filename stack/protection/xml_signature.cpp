#include "stack/protection/xml_signature.hpp"

#include <fmt/core.h>
#include <libxml/c14n.h>
#include <libxml/parser.h>

#include <algorithm>
#include <memory>

#include "stack/base/text.hpp"
#include "stack/bodies/media_type.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/keys/digest.hpp"
#include "stack/protection/ciphers.hpp"
#include "stack/security/base64.hpp"
#include "stack/security/constant_time.hpp"
#include "stack/security/octets.hpp"

namespace mcptt::protection {
namespace {

constexpr std::string_view signature_namespace = "http://www.w3.org/2000/09/xmldsig#";
constexpr std::string_view inclusive_c14n = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
constexpr std::string_view mac_algorithm = "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256";
constexpr std::string_view digest_algorithm = "http://www.w3.org/2001/04/xmlenc#sha256";

// It is written in canonical form, so signing needs no parser.
std::string signature_of(const bodies::OutgoingPart& part, const XmlKeys& keys) {
  const std::string content = fmt::format(
      R"(<CanonicalizationMethod Algorithm="{}"></CanonicalizationMethod><SignatureMethod Algorithm="{}">)"
      R"(</SignatureMethod><Reference URI="cid:{}"><DigestMethod Algorithm="{}"></DigestMethod>)"
      R"(<DigestValue>{}</DigestValue></Reference>)",
      inclusive_c14n, mac_algorithm, part.id, digest_algorithm,
      security::base64_encode(keys::digest_of({part.content}).view()));
  const auto mac = hmac_sha256(
      keys.integrity, fmt::format(R"(<SignedInfo xmlns="{}">{}</SignedInfo>)", signature_namespace, content));
  return fmt::format(R"(<Signature xmlns="{}"><SignedInfo>{}</SignedInfo><SignatureValue>{}</SignatureValue>)"
                     R"(<KeyInfo><KeyName>{}</KeyName></KeyInfo></Signature>)",
                     signature_namespace, content, security::base64_encode(mac.view()), keys.name);
}

// A signature is read with libxml2 alone, so that what is checked is what was canonicalised.
std::string taken(xmlChar* text) {
  std::string copy = text != nullptr ? std::string(text, text + xmlStrlen(text)) : std::string();
  xmlFree(text);
  return std::string(trim(copy));
}

bool is_named(const xmlNode* node, const char* name) {
  return node->type == XML_ELEMENT_NODE && xmlStrEqual(node->name, security::octets(name)) != 0;
}

xmlNode* first_child(const xmlNode* parent, const char* name) {
  xmlNode* child = parent != nullptr ? parent->children : nullptr;
  while (child != nullptr && !is_named(child, name)) child = child->next;
  return child;
}

std::string attribute_of(const xmlNode* element, const char* name) {
  return taken(xmlGetProp(element, security::octets(name)));
}

std::string octets_in(const xmlNode* element) {
  return security::base64_decode(taken(xmlNodeGetContent(element))).value_or("");
}

// The sender chooses.
std::optional<xmlC14NMode> canonical_mode(std::string_view specification) {
  if (specification == inclusive_c14n) return XML_C14N_1_0;
  if (specification == "http://www.w3.org/2001/10/xml-exc-c14n") return XML_C14N_EXCLUSIVE_1_0;
  if (specification == "http://www.w3.org/2006/12/xml-c14n11") return XML_C14N_1_1;
  return std::nullopt;
}

std::optional<std::string> canonical_form(xmlNode* signed_info) {
  const std::string algorithm = attribute_of(first_child(signed_info, "CanonicalizationMethod"), "Algorithm");
  const auto [specification, variant] = cut(algorithm, '#');
  const auto mode = canonical_mode(specification);
  if (!mode || (!variant.empty() && variant != "WithComments")) return std::nullopt;
  // A namespace node has no parent of its own.
  const auto is_inside = [](void* root, xmlNode* node, xmlNode* parent) {
    const xmlNode* at = node->type == XML_NAMESPACE_DECL ? parent : node;
    while (at != nullptr && at != root) at = at->parent;
    return at != nullptr ? 1 : 0;
  };
  const auto append = [](void* text, const char* octets, int size) {
    static_cast<std::string*>(text)->append(octets, static_cast<std::size_t>(size));
    return size;
  };
  std::string text;
  xmlOutputBuffer* output = xmlOutputBufferCreateIO(append, nullptr, &text, nullptr);
  const int written = xmlC14NExecute(signed_info->doc, is_inside, signed_info, *mode, nullptr,
                                     variant.empty() ? 0 : 1, output);
  const int closed = xmlOutputBufferClose(output);
  return written >= 0 && closed >= 0 ? std::optional(text) : std::nullopt;
}

Result<> check_mac(const xmlNode* signature, xmlNode* signed_info, std::span<const XmlKeys> keys) {
  if (attribute_of(first_child(signed_info, "SignatureMethod"), "Algorithm") != mac_algorithm)
    return fail("a signature is not HMAC-SHA-256");
  const auto canonical = canonical_form(signed_info);
  if (!canonical) return fail("a signature cannot be canonicalised");
  const std::string given = octets_in(first_child(signature, "SignatureValue"));
  const bool right = std::any_of(keys.begin(), keys.end(), [&](const XmlKeys& key) {
    return security::equals_in_constant_time(hmac_sha256(key.integrity, *canonical).view(), given);
  });
  if (!right) return fail("a signature is wrong, or under a key that is not this client's");
  return {};
}

// Strikes the part that it vouches for from `unsigned_parts`.
Result<> check_reference(const xmlNode* reference, std::span<const bodies::Part> parts,
                         std::vector<const bodies::Part*>& unsigned_parts) {
  const std::string uri = percent_decode(attribute_of(reference, "URI")).value_or("");
  const auto part = std::find_if(parts.begin(), parts.end(), [&](const bodies::Part& one) {
    return !one.id.empty() && (one.id == uri || one.id == cut(uri, ':').second);
  });
  if (part == parts.end()) return fail("a signed part is missing");
  if (attribute_of(first_child(reference, "DigestMethod"), "Algorithm") != digest_algorithm ||
      octets_in(first_child(reference, "DigestValue")) != keys::digest_of({part->content}).view())
    return fail("a part does not match its signature");
  std::erase(unsigned_parts, &*part);
  return {};
}

Result<> check_signature(const xmlNode* signature, std::span<const bodies::Part> parts,
                         std::span<const XmlKeys> keys, std::vector<const bodies::Part*>& unsigned_parts) {
  xmlNode* signed_info = first_child(signature, "SignedInfo");
  auto checked = check_mac(signature, signed_info, keys);
  if (!checked) return checked;
  for (const xmlNode* node = signed_info->children; node != nullptr && checked; node = node->next) {
    if (is_named(node, "Reference")) checked = check_reference(node, parts, unsigned_parts);
  }
  return checked;
}

}  // namespace

bool is_protected_type(std::string_view type) {
  // The core adds this one on the way, and has no key (TS 24.229 5.4.1.7).
  constexpr std::string_view of_core = "application/3gpp-ims+xml";
  return type.ends_with("+xml") && type != bodies::media_type::signatures && type != of_core;
}

std::string sign_parts(std::span<const bodies::OutgoingPart> parts, const XmlKeys& keys) {
  std::string xml = R"(<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0">)";
  for (const auto& part : parts) {
    if (is_protected_type(part.type)) xml += signature_of(part, keys);
  }
  return xml += "</signatures>";
}

Result<> verify_parts(std::span<const bodies::Part> parts, std::string_view signatures,
                      std::span<const XmlKeys> keys) {
  // Canonicalising walks the whole document for each signature. Our own reader refuses a DTD and deep
  // nesting.
  constexpr std::size_t largest = 16384;
  if (signatures.size() > largest) return fail("the signatures are too large");
  if (const auto vetted = bodies::XmlDocument::parse(signatures, "signatures"); !vetted) return fail(vetted);
  xmlInitParser();
  xmlSetStructuredErrorFunc(nullptr, [](void* /*context*/, xmlError* /*error*/) {});  // or it prints them
  const std::unique_ptr<xmlDoc, void (*)(xmlDoc*)> document(
      xmlReadMemory(signatures.data(), static_cast<int>(signatures.size()), nullptr, nullptr,
                    XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING),
      xmlFreeDoc);
  if (!document) return fail("the signatures are not well formed");

  std::vector<const bodies::Part*> unsigned_parts;
  for (const auto& part : parts) {
    if (is_protected_type(part.type)) unsigned_parts.push_back(&part);
  }
  for (const xmlNode* node = xmlDocGetRootElement(document.get())->children; node != nullptr;
       node = node->next) {
    if (!is_named(node, "Signature")) continue;
    if (auto checked = check_signature(node, parts, keys, unsigned_parts); !checked) return checked;
  }
  if (!unsigned_parts.empty()) return fail("an XML part has no signature");
  return {};
}

}  // namespace mcptt::protection
