#pragma once

#include <cstdint>
#include <unordered_map>

#include "db/async_store.hpp"
#include "stack/base/log.hpp"
#include "stack/sip/server_transactions.hpp"

namespace mcptt::server {

// Holds a 200 until the change that it acknowledges is durable. If the store is slow or down, the 200 goes
// out all the same: a database outage must not keep a responder from logging on.
class HeldAnswers {
 public:
  HeldAnswers(Clock& clock, Log& log) : clock_(clock), log_(log) {}

  // Give the result to the store, with the change. `then` runs once the answer has gone.
  db::AsyncStore::WriteDone hold(sip::IncomingRequest request, sip::Draft answer,
                                 std::function<void()> then = {});

 private:
  struct Held {
    Held(sip::IncomingRequest waiting, Clock& clock) : request(std::move(waiting)), limit(clock) {}
    sip::IncomingRequest request;
    sip::Draft answer;
    Timer limit;
    std::function<void()> then;
  };

  void send(std::uint64_t number);

  Clock& clock_;
  Log& log_;
  std::uint64_t count_ = 0;
  std::unordered_map<std::uint64_t, Held> held_;
};

}  // namespace mcptt::server
