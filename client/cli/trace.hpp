#pragma once

#include <cstdio>
#include <map>
#include <memory>

#include "client/engine/settings.hpp"

namespace mcptt::client {

// Writes "TIME sent|received sip|session|floor|speech SUMMARY CALL-ID", with tabs between, for all that was
// on the wire. Of a body only a few known elements are told, and never the token.
class Trace {
 public:
  static Result<std::unique_ptr<Trace>> open(const std::string& path);
  ~Trace();

  void add(const WireMessage& message);

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  struct Burst {
    WallTime first;
    WallTime last;
    std::size_t packets = 0;
  };
  using Source = std::pair<bool, std::uint32_t>;  // whether we are the sender, and the SSRC

  explicit Trace(File file) : file_(std::move(file)) {}

  void add_speech(const WireMessage& message, WallTime now);
  void end_bursts_before(WallTime time);
  void write_burst(const Source& source, const Burst& burst);
  void write(WallTime time, bool sent, std::string_view channel, std::string_view summary,
             std::string_view call_id = {});

  File file_;
  std::map<Source, Burst> bursts_;
};

}  // namespace mcptt::client
