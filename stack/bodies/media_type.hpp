#pragma once

#include <string_view>

namespace mcptt::bodies::media_type {

inline constexpr std::string_view sdp = "application/sdp";
inline constexpr std::string_view mcptt_info = "application/vnd.3gpp.mcptt-info+xml";
inline constexpr std::string_view resource_lists = "application/resource-lists+xml";
inline constexpr std::string_view location = "application/vnd.3gpp.mcptt-location-info+xml";
inline constexpr std::string_view poc_settings = "application/poc-settings+xml";
inline constexpr std::string_view presence = "application/pidf+xml";
inline constexpr std::string_view sip_message = "message/sip";
inline constexpr std::string_view mikey = "application/mikey";
inline constexpr std::string_view signatures = "application/vnd.3gpp.mcptt-signed+xml";
inline constexpr std::string_view multipart = "multipart/mixed";

}  // namespace mcptt::bodies::media_type
