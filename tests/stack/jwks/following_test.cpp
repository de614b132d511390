#include <deque>

#include "stack/http/listener.hpp"
#include "stack/jwks/fetcher.hpp"
#include "stack/net/loop_thread.hpp"
#include "tests/files/certificates.hpp"
#include "tests/stack/security/identity_server.hpp"

namespace mcptt::jwks {
namespace {

// A publisher that gives its answers in turn, and then repeats the last.
class KeySetFetcher : public testing::Test, private Log {
 protected:
  static http::Response set_of(const std::string& id) {
    return {.body = R"({"keys":[)" + test::KeyPair::p256().jwk(R"(,"kid":")" + id + '"') + "]}"};
  }

  void follow(std::deque<http::Response> answers, Duration refresh, Duration pause,
              const std::string& ca_file) {
    answers_ = std::move(answers);
    const auto handler = [this](const http::Request& request, const http::Responder& respond) {
      note("GET " + request.target);
      respond(answers_.front());
      if (answers_.size() > 1) answers_.pop_front();
    };
    const auto files = authority.issue("idms", "IP:127.0.0.1");
    listener_ = http::Listener::open(loop_, *Address::parse("127.0.0.1:0"), handler, {},
                                     tls::Credentials::load(files.certificate, files.key).value())
                    .value();
    thread_.emplace(loop_, "idms");
    const Url url = Url::parse("https://" + listener_->local().to_string() + "/jwks", ca_file).value();
    fetcher = std::make_unique<Fetcher>(security::KeySetSource{url, refresh, pause}, static_cast<Log&>(*this),
                                        [this](const auto& keys) { note("keys " + keys.at(0).id()); });
  }
  void TearDown() override { fetcher.reset(); }

  // Waits until so many events have held `text`, and gives how many have.
  std::size_t seen(std::string_view text, std::size_t times = 1, Duration patience = 20s) {
    std::size_t count = 0;
    std::unique_lock lock(mutex_);
    news_.wait_for(lock, patience, [&] {
      count = 0;
      for (const auto& event : events_) count += event.find(text) == std::string::npos ? 0U : 1U;
      return count >= times;
    });
    return count;
  }

  test::Authority authority;
  std::unique_ptr<Fetcher> fetcher;

 private:
  void write(Severity /*severity*/, const LogLine& line) override { note(line.text()); }
  void note(std::string event) {
    const std::scoped_lock lock(mutex_);
    events_.push_back(std::move(event));
    news_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable news_;
  std::vector<std::string> events_;
  std::deque<http::Response> answers_;
  net::EventLoop loop_{*this};
  std::unique_ptr<http::Listener> listener_;
  std::optional<net::LoopThread> thread_;
};

TEST_F(KeySetFetcher, ReportsEachChangeAndNoBadFetch) {
  const auto first = set_of("a");
  follow({first,
          {.status = 302},
          {.body = "<html>"},
          {.body = R"({"keys":[]})"},
          {.body = std::string(2 << 20, ' ')},
          first,
          set_of("b")},
         5ms, 5ms, authority.ca_file());
  EXPECT_EQ(seen("keys b"), 1U);
  EXPECT_EQ(seen("keys a"), 1U);
  EXPECT_EQ(seen("event=token_keys_not_fetched"), 4U);
  EXPECT_EQ(seen("answered 302"), 1U);
}

TEST_F(KeySetFetcher, TriesAgainSoonAfterAFailureAndWhenHurried) {
  follow({{.status = 500}, set_of("a"), set_of("b")}, 1h, 5ms, authority.ca_file());
  EXPECT_EQ(seen("keys a"), 1U);
  EXPECT_EQ(seen("keys b", 1, 50ms), 0U);
  fetcher->hurry();
  EXPECT_EQ(seen("keys b"), 1U);
}

TEST_F(KeySetFetcher, IsNotHurriedWithinThePause) {
  follow({set_of("a")}, 1h, 1h, authority.ca_file());
  EXPECT_EQ(seen("keys a"), 1U);
  fetcher->hurry();
  EXPECT_EQ(seen("GET /jwks", 2, 200ms), 1U);
}

TEST_F(KeySetFetcher, AsksNothingOfAServerThatItCannotVerify) {
  follow({set_of("a")}, 1h, 1h, {});
  EXPECT_EQ(seen("certificate is refused"), 1U);
  EXPECT_EQ(seen("GET", 0), 0U);
}

}  // namespace
}  // namespace mcptt::jwks
