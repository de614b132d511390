#pragma once

#include "benchmarks/fan_out/memory_loop.hpp"
#include "db/inline_store.hpp"
#include "server/node/node.hpp"

namespace mcptt::bench {

// The real server, with a caller and some targets logged on. Anything unexpected from it throws.
class FanOut final : private Log {
 public:
  explicit FanOut(unsigned targets);

  // All ring, one answers, the rest are cancelled, the caller hangs up, and the transactions run out. Gives
  // the CPU time that the server took; writing and reading the clients' messages is not in it.
  Duration call();

 private:
  void write(Severity /*severity*/, const LogLine& /*line*/) override {}
  Datagrams serve(const Datagrams& arriving, Duration wait = 10ms);

  unsigned targets_;
  unsigned calls_ = 0;
  Duration spent_{};
  MemoryLoop loop_;
  std::unique_ptr<db::Store> store_;
  db::InlineStore inline_store_;
  std::unique_ptr<server::Node> node_;
};

}  // namespace mcptt::bench
