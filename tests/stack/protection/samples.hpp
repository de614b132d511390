#pragma once

#include <gtest/gtest.h>

#include <random>

#include "stack/media/big_endian.hpp"
#include "stack/protection/derivation.hpp"
#include "stack/protection/packet_fault.hpp"
#include "stack/protection/xml_encryption.hpp"

namespace mcptt::test {

inline keys::SharedKey sample_key(std::uint8_t number) {
  const auto octet = static_cast<char>(number);
  return {0x2a2b3c00U + number, keys::Secret(std::string(16, octet)), std::string(16, 'r')};
}

inline protection::XmlKeys sample_xml_keys(std::uint8_t number = 1) {
  return protection::xml_keys(sample_key(number), "sip:alice@example.org");
}

// "taken", or the fault.
inline std::string fate(const Result<std::string, protection::PacketFault>& opened) {
  if (opened) return "taken";
  return opened.error() == protection::PacketFault::replayed ? "replayed" : "unauthentic";
}

// Each shorter start of `whole`, and then `whole` with one octet changed, once for each place.
inline std::vector<std::string> damaged_copies(const std::string& whole) {
  std::mt19937 random(static_cast<unsigned>(whole.size()));
  std::vector<std::string> copies;
  copies.reserve(2 * whole.size());
  for (std::size_t size = 0; size < whole.size(); ++size) copies.push_back(whole.substr(0, size));
  for (std::size_t at = 0; at < whole.size(); ++at) {
    const unsigned octet = static_cast<unsigned char>(whole[at]);
    copies.emplace_back(whole)[at] = static_cast<char>(octet ^ (1U << random() % 8));
  }
  return copies;
}

inline std::string between(const std::string& text, std::string_view start, std::string_view end) {
  const auto from = text.find(start) + start.size();
  return text.substr(from, text.find(end, from) - from);
}

// The first occurrence. Throws when there is none.
inline std::string changed(std::string text, std::string_view from, std::string_view to) {
  return text.replace(text.find(from), from.size(), to);
}

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

inline std::string document(const std::string& content) {
  return R"(<?xml version="1.0" encoding="UTF-8"?>)" + content;
}

inline std::string info_holding(const std::string& parameters) {
  return document(R"(<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>)" + parameters +
                  "</mcptt-Params></mcpttinfo>");
}

inline std::string request_uri(const std::string& content, const std::string& type = "Normal") {
  return info_holding("<mcptt-request-uri type=\"" + type + "\">" + content + "</mcptt-request-uri>");
}

inline std::string list_holding(const std::string& uri) {
  return document("<resource-lists><list><entry uri=\"" + uri + "\"/></list></resource-lists>");
}

inline const std::string bobs_uri = "<mcpttURI>sip:bob@example.org</mcpttURI>";

// The clear document, or the error's words.
inline std::string in_clear(std::string_view xml, const protection::XmlKeys& keys = sample_xml_keys()) {
  const auto clear = protection::decrypt_xml(xml, {&keys, 1});
  return clear ? clear->xml : clear.error().message;
}

}  // namespace mcptt::test
