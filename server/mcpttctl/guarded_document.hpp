#pragma once

#include "server/mcpttctl/subcommands.hpp"

// What the user profile and the service configuration share: stored XML, with an ETag.
namespace mcptt::ctl {

inline constexpr OptionRow if_match_option{"--if-match", "ETAG",
                                           "Change nothing unless it still has this ETag"};
inline constexpr OptionRow etag_option{"--etag", "", "Print only its ETag", "", "--put --patch --if-match"};
inline constexpr OptionRow put_option{"--put", "FILE", "Replace it by this XML; - is standard input", "",
                                      "--patch"};

// With If-Match from --if-match, or else from `etag`, if there is either.
http::Request guarded(http::Request request, const Invocation& given, std::string_view etag = {});
std::string etag_of(const http::Response& response);

// A file, or standard input for "-".
Result<std::string> read_input(const std::string& path);

// Prints the XML as it is stored or its ETag, or replaces it, as the options say.
Result<Exit> show_or_replace(AdminClient& server, const Invocation& given, const std::string& path,
                             std::string_view media_type);

}  // namespace mcptt::ctl
