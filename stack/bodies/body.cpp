#include "stack/bodies/body.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "stack/bodies/media_type.hpp"
#include "stack/bodies/resource_lists.hpp"

namespace mcptt::bodies {
namespace {

template <auto Member, auto Read>
Result<> read_into(Body& body, std::string_view content) {
  auto value = Read(content);
  if (!value) return fail(value);
  body.*Member = std::move(*value);
  return {};
}

Result<> add_sip_message(Body& body, std::string_view content) {
  body.sip_messages.emplace_back(content);
  return {};
}

Result<std::string> as_it_stands(std::string_view content) { return std::string(content); }

struct PartReader {
  std::string_view type;
  Result<> (*read)(Body&, std::string_view content);
  bool repeats = false;
};

constexpr auto part_readers = std::to_array<PartReader>({
    {media_type::sdp, read_into<&Body::sdp, read_sdp>},
    {media_type::mcptt_info, read_into<&Body::info, read_mcptt_info>},
    {media_type::resource_lists, read_into<&Body::recipients, read_resource_lists>},
    {media_type::location, read_into<&Body::location, read_location>},
    {media_type::poc_settings, read_into<&Body::settings, read_poc_settings>},
    {media_type::presence, read_into<&Body::presence, read_presence>},
    {media_type::mikey, read_into<&Body::key_message, as_it_stands>},
    {media_type::sip_message, add_sip_message, true},
});

}  // namespace

std::string_view accepted_types() {
  static const std::string types = [] {
    std::string list;
    for (const auto& reader : part_readers) list.append(reader.type).append(", ");
    return list.append(media_type::multipart);
  }();
  return types;
}

Result<Body> read_body(std::string_view content_type, std::string_view bytes) {
  return split_parts(content_type, bytes).and_then(read_parts);
}

Result<Body> read_parts(std::span<const Part> parts) {
  Body body{.unsupported = !parts.empty()};
  for (const auto& part : parts) {
    const auto* reader = std::find_if(part_readers.begin(), part_readers.end(),
                                      [&](const PartReader& each) { return each.type == part.type; });
    if (reader == part_readers.end()) continue;
    if (!reader->repeats && find_part(parts, part.type) != &part) {
      return fail(fmt::format("{}: there is more than one such part", part.type));
    }
    if (const auto read = reader->read(body, part.content); !read) {
      return fail(fmt::format("{}: {}", part.type, read.error().message), read.error().line);
    }
    body.unsupported = false;
  }
  return body;
}

WrittenBody write_body(const Body& body) {
  const auto sdp = body.sdp ? write_sdp(*body.sdp) : std::string();
  const auto info = body.info ? write_mcptt_info(*body.info) : std::string();
  const auto recipients = body.recipients.empty() ? std::string() : write_resource_lists(body.recipients);
  const auto settings = body.settings ? write_poc_settings(*body.settings) : std::string();
  const auto presence = body.presence ? write_presence(*body.presence) : std::string();

  std::vector<OutgoingPart> parts;
  parts.reserve(part_readers.size());
  if (body.sdp) parts.push_back({media_type::sdp, {}, sdp});
  if (body.info) parts.push_back({media_type::mcptt_info, {}, info});
  if (!recipients.empty()) parts.push_back({media_type::resource_lists, "recipient-list", recipients});
  if (body.location) parts.push_back({media_type::location, {}, body.location->document});
  if (body.settings) parts.push_back({media_type::poc_settings, {}, settings});
  if (body.presence) parts.push_back({media_type::presence, {}, presence});
  if (!body.key_message.empty()) parts.push_back({media_type::mikey, {}, body.key_message});
  for (const auto& message : body.sip_messages) parts.push_back({media_type::sip_message, {}, message});
  return join_parts(parts);
}

}  // namespace mcptt::bodies
