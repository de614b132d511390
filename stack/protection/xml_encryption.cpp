#include "stack/protection/xml_encryption.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <pugixml.hpp>
#include <stdexcept>

#include "stack/base/text.hpp"
#include "stack/protection/ciphers.hpp"
#include "stack/security/base64.hpp"

namespace mcptt::protection {
namespace {

using security::base64_decode;
using security::base64_encode;

constexpr std::string_view element_algorithm = "http://www.w3.org/2009/xmlenc11#aes128-gcm";
constexpr std::string_view uri_algorithm = "128-aes-gcm";

// A value that we encrypt: an element's content, or one of its attributes.
struct Sensitive {
  std::string_view element;
  const char* attribute = nullptr;
  bool is_identity = false;  // every client that encrypts at all encrypts this
};

constexpr auto sensitive_values = std::to_array<Sensitive>({
    {"mcptt-access-token", nullptr, true},
    {"mcptt-client-id", nullptr, true},
    {"mcptt-request-uri", nullptr, true},
    {"mcptt-calling-user-id", nullptr, true},
    {"mcptt-called-party-id", nullptr, true},
    {"mcptt-calling-group-id"},
    {"associated-group-id"},
    {"originated-by"},
    {"emergency-ind"},
    {"alert-ind"},
    {"imminentperil-ind"},
    {"functional-alias-URI"},
    {"called-functional-alias-URI"},
    {"CurrentServingEcgi"},
    {"NeighbouringEcgi"},
    {"MbmsSaId"},
    {"MbsfnArea"},
    {"longitude"},
    {"latitude"},
    {"entry", "uri", true},
    {"presence", "entity"},
    {"functionalAlias", "functionalAliasID"},
    {"tuple", "id"},  // this and the next hold the client ID
    {"entity", "id"},
});

std::string_view local_name(pugi::xml_node node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child) == name; });
}

const Sensitive* sensitive_value_of(pugi::xml_node element) {
  const auto* row =
      std::find_if(sensitive_values.begin(), sensitive_values.end(),
                   [name = local_name(element)](const Sensitive& one) { return one.element == name; });
  if (row == sensitive_values.end()) return nullptr;
  return row->attribute == nullptr || element.attribute(row->attribute) ? row : nullptr;
}

// In document order, without recursion.
pugi::xml_node next_node(pugi::xml_node node, bool descend) {
  if (descend && node.first_child()) return node.first_child();
  while (node && !node.next_sibling()) node = node.parent();
  return node.next_sibling();
}

// A DTD is kept, so that the reader still finds it and refuses it.
bool load(pugi::xml_document& document, std::string_view xml) {
  return document.load_buffer(xml.data(), xml.size(), pugi::parse_default | pugi::parse_doctype);
}

std::string content_of(pugi::xml_node parent) {
  struct Writer final : pugi::xml_writer {
    void write(const void* data, std::size_t size) override {
      text.append(static_cast<const char*>(data), size);
    }
    std::string text;
  } writer;
  for (const auto child : parent.children()) child.print(writer, "", pugi::format_raw, pugi::encoding_utf8);
  return std::move(writer.text);
}

std::string text_of(const pugi::xml_document& document) {
  return R"(<?xml version="1.0" encoding="UTF-8"?>)" + content_of(document);
}

bool replace_content(pugi::xml_node element, std::string_view xml, const char* type) {
  element.remove_children();
  element.remove_attribute("type");
  element.append_attribute("type") = type;
  return element.append_buffer(xml.data(), xml.size(), pugi::parse_default | pugi::parse_fragment,
                               pugi::encoding_utf8);
}

void encrypt_element(pugi::xml_node element, const XmlKeys& keys) {
  const std::string iv = random_iv();
  const std::string value = base64_encode(iv + gcm_seal(keys.confidentiality, iv, {}, content_of(element)));
  replace_content(
      element,
      fmt::format(R"(<EncryptedData xmlns="{0}" Type="{0}Content"><EncryptionMethod Algorithm="{1}"/>)"
                  R"(<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>{2}</KeyName></KeyInfo>)"
                  R"(<CipherData><CipherValue>{3}</CipherValue></CipherData></EncryptedData>)",
                  "http://www.w3.org/2001/04/xmlenc#", element_algorithm, keys.name, value),
      "Encrypted");
}

std::string encrypted_uri(std::string_view uri, const XmlKeys& keys, std::string_view domain) {
  const std::string iv = random_iv();
  return fmt::format("sip:{};iv={};key-id={};alg={}@{}",
                     base64_encode(gcm_seal(keys.confidentiality, iv, {}, uri)), base64_encode(iv), keys.name,
                     uri_algorithm, domain);
}

Result<std::string> decrypted(std::span<const XmlKeys> keys, std::string_view key_name, std::string_view iv,
                              std::string_view sealed) {
  const auto key = std::find_if(keys.rbegin(), keys.rend(),
                                [&](const XmlKeys& one) { return key_name.empty() || one.name == key_name; });
  if (key == keys.rend()) return fail("is under a key that is not this client's");
  const auto plain = gcm_open(key->confidentiality, iv, {}, sealed);
  if (!plain || plain->view().find('\0') != std::string_view::npos) return fail("is altered or cut short");
  return std::string(plain->view());
}

// The reader never sees what decryption replaces, and pugixml removes it by recursion.
bool is_shallow(pugi::xml_node element) {
  struct Walker final : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& /*node*/) override {
      constexpr int deepest = 16;
      return depth() < deepest;
    }
  } walker;
  return element.traverse(walker);
}

Result<> decrypt_element(pugi::xml_node element, pugi::xml_node data, std::span<const XmlKeys> keys) {
  if (!is_shallow(element)) return fail("is nested too deeply");
  const auto method = child_named(data, "EncryptionMethod");
  if (method && trim(method.attribute("Algorithm").value()) != element_algorithm)
    return fail("is under another algorithm");
  const std::string value =
      base64_decode(child_named(child_named(data, "CipherData"), "CipherValue").child_value()).value_or("");
  const std::string_view octets = value;
  const auto plain =
      decrypted(keys, trim(child_named(child_named(data, "KeyInfo"), "KeyName").child_value()),
                octets.substr(0, gcm_iv_size), octets.substr(std::min(gcm_iv_size, octets.size())));
  if (!plain) return fail(plain);
  if (!replace_content(element, *plain, "Normal")) return fail("holds no XML");
  return {};
}

bool is_encrypted_uri(std::string_view uri) {
  const auto user = cut(uri, '@').first;
  return find_parameter(user, "iv") && find_parameter(user, "alg");
}

// URI headers may follow in clear, as they do in a REFER.
Result<> decrypt_uri(pugi::xml_attribute attribute, std::span<const XmlKeys> keys) {
  const auto [escaped, host] = cut(cut(attribute.value(), ':').second, '@');
  const std::string user = percent_decode(escaped).value_or("");
  const auto parameter = [&](std::string_view name) { return find_parameter(user, name).value_or(""); };
  if (!equals_ignoring_case(parameter("alg"), uri_algorithm)) return fail("is under another algorithm");
  auto plain = decrypted(keys, parameter("key-id"), base64_decode(parameter("iv")).value_or(""),
                         base64_decode(cut(user, ';').first).value_or(""));
  if (!plain) return fail(plain);
  attribute.set_value(plain->append(host.substr(std::min(host.find('?'), host.size()))).c_str());
  return {};
}

// True when anything of it was encrypted.
Result<bool> decrypt_in_place(pugi::xml_node element, std::span<const XmlKeys> keys) {
  bool encrypted = false;
  for (const auto attribute : element.attributes()) {
    if (!is_encrypted_uri(attribute.value())) continue;
    if (const auto done = decrypt_uri(attribute, keys); !done) return fail(done);
    encrypted = true;
  }
  const auto data = child_named(element, "EncryptedData");
  return data ? decrypt_element(element, data, keys).map([] { return true; }) : encrypted;
}

}  // namespace

std::string encrypt_xml(std::string_view xml, const XmlKeys& keys, std::string_view domain) {
  pugi::xml_document document;
  if (!load(document, xml)) throw std::logic_error("our own XML is not well formed");
  for (auto node = document.first_child(); node;) {
    const Sensitive* value = node.type() == pugi::node_element ? sensitive_value_of(node) : nullptr;
    const bool whole = value != nullptr && value->attribute == nullptr;
    if (whole) {
      encrypt_element(node, keys);
    } else if (value != nullptr) {
      auto attribute = node.attribute(value->attribute);
      attribute.set_value(encrypted_uri(attribute.value(), keys, domain).c_str());
    }
    node = next_node(node, !whole);
  }
  return text_of(document);
}

Result<DecryptedXml> decrypt_xml(std::string_view xml, std::span<const XmlKeys> keys) {
  DecryptedXml result{std::string(xml)};
  pugi::xml_document document;
  if (!load(document, xml)) return result;
  bool changed = false;
  for (auto node = document.first_child(); node;) {
    const bool whole = child_named(node, "EncryptedData");
    const auto encrypted = decrypt_in_place(node, keys);
    const Sensitive* value = sensitive_value_of(node);
    const std::string_view name = value != nullptr ? value->element : "an element";
    if (!encrypted) return fail(fmt::format("{} {}", name, encrypted.error().message));
    if (!*encrypted && value != nullptr && value->is_identity) result.left_in_clear = name;
    changed = changed || *encrypted;
    node = next_node(node, !whole);
  }
  if (changed) result.xml = text_of(document);
  return result;
}

}  // namespace mcptt::protection
