#pragma once

#include <memory>
#include <string_view>

#include "stack/base/result.hpp"

struct sdp_parser_s;
struct sdp_session_s;

namespace mcptt::bodies {

// sofia-sip's parser, behind the checks that it needs to be safe. It is given only the lines v=, o=, c=,
// b=AS, a= and m=.
class SdpParser {
 public:
  static constexpr std::size_t most_octets = 16384;
  static constexpr int most_lines = 256;

  static Result<SdpParser> parse(std::string_view text);
  const sdp_session_s& session() const;

 private:
  struct Free {
    void operator()(sdp_parser_s* parser) const;
  };

  SdpParser(std::string_view screened, int flags);
  const char* error() const;
  static int first_bad_line(std::string_view screened);

  std::unique_ptr<sdp_parser_s, Free> parser_;
};

}  // namespace mcptt::bodies
