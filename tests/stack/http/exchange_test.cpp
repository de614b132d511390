#include <gtest/gtest.h>
#include <poll.h>

#include <future>

#include "stack/http/client.hpp"
#include "stack/http/listener.hpp"
#include "stack/net/loop_thread.hpp"
#include "stack/net/socket.hpp"
#include "tests/files/certificates.hpp"

namespace mcptt::http {
namespace {

// A peer that sends whatever bytes it is told to.
class RawPeer {
 public:
  explicit RawPeer(const Address& server) : socket_(net::Socket::open(Family::v4, SOCK_STREAM).value()) {
    EXPECT_TRUE(socket_.connect(server));
  }

  void send(std::string_view bytes) const {
    ASSERT_TRUE(ready(POLLOUT));
    EXPECT_EQ(::send(socket_.descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL), std::ssize(bytes));
  }

  // Without an `ending`, until the server closes.
  std::string read(std::string_view ending = {}) const {
    std::string text;
    char c = 0;
    while ((ending.empty() || !text.ends_with(ending)) && ready(POLLIN) &&
           recv(socket_.descriptor(), &c, 1, 0) > 0)
      text += c;
    return text;
  }

 private:
  bool ready(short event) const {
    pollfd status{socket_.descriptor(), event, 0};
    const bool in_time = poll(&status, 1, 10000) == 1;
    EXPECT_TRUE(in_time);
    return in_time;
  }

  net::Socket socket_;
};

class Http : public testing::Test, private Log {
 protected:
  void serve(const Limits& limits = {}) {
    const auto handler = [this](const Request& request, const Responder& respond) {
      route(request, respond);
    };
    listener_ = Listener::open(loop_, *Address::parse("127.0.0.1:0"), handler, limits, credentials).value();
    address = listener_->local();
    thread_.emplace(loop_, "http");
  }

  void stop_serving() {
    thread_.reset();
    listener_.reset();
  }

  Client client(Duration timeout = 10s) const {
    return Client(Url::parse((credentials ? "https://" : "http://") + address.to_string(), ca_file).value(),
                  timeout);
  }

  std::string answer_to(std::string_view bytes) const {
    const RawPeer peer(address);
    peer.send(bytes);
    return peer.read();
  }

  std::shared_ptr<tls::Credentials> credentials;
  std::string ca_file;
  Address address;
  std::promise<Responder> postponed;

 private:
  void write(Severity /*severity*/, const LogLine& /*line*/) override {}

  void route(const Request& request, const Responder& respond) {
    if (request.target == "/later") return postponed.set_value(respond);
    if (request.target == "/bug") throw std::logic_error("bug");
    if (request.target == "/split") return respond({.headers = {{"Location", "a\r\nSet-Cookie: b"}}});
    if (request.target == "/empty") return respond({.status = 204});
    respond({.content_type = "text/plain",
             .headers = {{"X-Seen", std::string(find_header(request.headers, "x-sent").value_or("-"))}},
             .body = request.method + " " + request.target + " " + request.body});
  }

  net::EventLoop loop_{*this};
  std::unique_ptr<Listener> listener_;
  std::optional<net::LoopThread> thread_;
};

TEST_F(Http, RequestsShareOneConnection) {
  serve({.connections = 1});
  Client caller = client();
  const auto response = caller.send({"PUT", "/a%40b?c=d", {{"X-Sent", "yes"}}, "body"}).value();
  EXPECT_EQ(response.status, 200U);
  EXPECT_EQ(response.content_type, "text/plain");
  EXPECT_EQ(response.body, "PUT /a%40b?c=d body");
  EXPECT_EQ(find_header(response.headers, "x-seen"), "yes");
  EXPECT_EQ(caller.send({"DELETE", "/empty"}).value().status, 204U);
  EXPECT_FALSE(client().send({"GET", "/over-the-limit"}));
  EXPECT_EQ(caller.send({"GET", "/"}).value().body, "GET / ");
}

TEST_F(Http, HeadGivesTheLengthWithoutTheBody) {
  serve();
  EXPECT_EQ(find_header(client().send({"HEAD", "/"}).value().headers, "Content-Length"), "6");
  EXPECT_TRUE(answer_to("HEAD / HTTP/1.0\r\n\r\n").ends_with("\r\n\r\n"));
}

TEST_F(Http, PipelinedAndChunkedRequestsAreAnsweredInOrder) {
  serve();
  const std::string answers = answer_to(
      "PUT /1 HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n"
      "GET /2 HTTP/1.1\r\nConnection: close\r\n\r\n");
  EXPECT_NE(answers.find("PUT /1 abcHTTP/1.1 200"), std::string::npos) << answers;
  EXPECT_TRUE(answers.ends_with("GET /2 "));
}

TEST_F(Http, BodyIsInvitedOnlyWhenItFits) {
  serve({.body = 2});
  const RawPeer peer(address);
  peer.send("PUT / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
  EXPECT_EQ(peer.read("\r\n\r\n"), "HTTP/1.1 100 Continue\r\n\r\n");
  peer.send("ab");
  EXPECT_TRUE(peer.read("PUT / ab").starts_with("HTTP/1.1 200"));
  peer.send("PUT / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 3\r\n\r\n");
  EXPECT_TRUE(peer.read().starts_with("HTTP/1.1 413"));
}

TEST_F(Http, LargeBodyIsServedAndALargerOneRefused) {
  serve({.body = 5000000});
  Client caller = client();
  const auto refusal = caller.send({"PUT", "/", {}, std::string(5000001, 'x')}).value();
  EXPECT_EQ(refusal.status, 413U);
  EXPECT_EQ(refusal.content_type, "application/problem+json");
  EXPECT_EQ(caller.send({"PUT", "/", {}, std::string(5000000, 'x')}).value().body.size(), 5000006U);
}

TEST_F(Http, MalformedRequestsGetAProblem) {
  serve({.body = 2});
  const std::vector<std::pair<std::string, std::string>> cases{
      {"not http\r\n\r\n", "400"},
      {"GET / HTTP/1.1\r\nContent-Length: -1\r\n\r\n", "400"},
      {"PUT / HTTP/1.1\r\nTransfer-Encoding: gzip\r\n\r\n", "400"},
      {"PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n", "400"},
      {"PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n", "413"},
      {"GET / HTTP/1.1\r\nA: " + std::string(20000, 'a') + "\r\n\r\n", "431"}};
  for (const auto& [request, status] : cases) {
    const std::string answer = answer_to(request);
    EXPECT_TRUE(answer.starts_with("HTTP/1.1 " + status)) << answer;
    EXPECT_NE(answer.find("\"status\":" + status), std::string::npos) << answer;
  }
}

TEST_F(Http, IdlePeerIsClosedAndTheClientConnectsAgain) {
  serve({.idle = 200ms});
  Client caller = client();
  EXPECT_TRUE(caller.send({"GET", "/"}));
  EXPECT_EQ(RawPeer(address).read(), "");
  EXPECT_TRUE(caller.send({"GET", "/"}));
}

TEST_F(Http, SlowPeerIsClosed) {
  serve({.transfer = 20ms});
  EXPECT_EQ(answer_to("GET / HT"), "");
  EXPECT_EQ(answer_to("PUT / HTTP/1.1\r\nContent-Length: 2\r\n\r\na"), "");
}

TEST_F(Http, IdlePeerMakesWayWhenAllPlacesAreTakenButNotOneThatAwaitsItsAnswer) {
  serve({.connections = 2, .making_way = 0s});
  const RawPeer waiting(address);
  waiting.send("GET /later HTTP/1.1\r\n\r\n");
  const Responder respond = postponed.get_future().get();
  const RawPeer idle(address);
  EXPECT_TRUE(client().send({"GET", "/"}));
  EXPECT_EQ(idle.read(), "");
  respond({.body = "at last"});
  EXPECT_TRUE(waiting.read("at last").ends_with("at last"));
}

TEST_F(Http, NewPeerIsClosedWhenAllPlacesHaveJustBeenTaken) {
  serve({.connections = 1, .making_way = 1h});
  const RawPeer first(address);
  EXPECT_EQ(RawPeer(address).read(), "");
  first.send("GET /kept HTTP/1.0\r\n\r\n");
  EXPECT_TRUE(first.read().ends_with("GET /kept "));
}

TEST_F(Http, ResponseMayComeLaterFromAnotherThread) {
  serve();
  const RawPeer peer(address);
  peer.send("GET /later HTTP/1.0\r\n\r\n");
  const Responder respond = postponed.get_future().get();
  EXPECT_TRUE(client().send({"GET", "/meanwhile"}));
  respond({.body = "at last"});
  EXPECT_TRUE(peer.read().ends_with("at last"));
}

TEST_F(Http, ClientGivesUpAndAResponseMayOutliveTheListener) {
  serve();
  EXPECT_EQ(client(200ms).send({"GET", "/later"}).error().message,
            address.to_string() + ": no answer in time");
  const Responder respond = postponed.get_future().get();
  stop_serving();
  respond({});
  EXPECT_EQ(client().send({"GET", "/"}).error().message, address.to_string() + ": Connection refused");
}

TEST_F(Http, HandlersMistakesAre500) {
  serve();
  Client caller = client();
  EXPECT_EQ(caller.send({"GET", "/bug"}).value().status, 500U);
  EXPECT_EQ(caller.send({"GET", "/split"}).value().status, 500U);
}

TEST_F(Http, ClientRefusesWhatWouldBreakTheRequest) {
  serve();
  EXPECT_FALSE(client().send({"GET", "/a b"}));
  EXPECT_FALSE(client().send({"GET", "/", {{"Authorization", "a\r\nB: c"}}}));
}

class Https : public Http {
 protected:
  Https() {
    const auto files = authority.issue("server", "IP:127.0.0.1");
    credentials = tls::Credentials::load(files.certificate, files.key).value();
    ca_file = authority.ca_file();
  }

  test::Authority authority;
};

TEST_F(Https, LargeBodiesShareOneConnection) {
  serve({.body = 3000000, .connections = 1});
  Client caller = client();
  for (int i = 0; i < 2; ++i)
    EXPECT_EQ(caller.send({"PUT", "/", {}, std::string(3000000, 'x')}).value().body.size(), 3000006U);
  EXPECT_EQ(caller.send({"PUT", "/", {}, std::string(3000001, 'x')}).value().status, 413U);
}

TEST_F(Https, ClientConnectsAgainAndRefusesAWrongCertificate) {
  serve();
  Client caller = client();
  for (int i = 0; i < 2; ++i) EXPECT_TRUE(caller.send({"GET", "/", {{"Connection", "close"}}}));
  authority.issue("server", "IP:192.0.2.1");
  ASSERT_TRUE(credentials->reload());
  EXPECT_EQ(caller.send({"GET", "/"}).error().message,
            address.to_string() + ": TLS failed: the peer's certificate is refused: IP address mismatch");
}

TEST_F(Https, ClearTextAndAStalledHandshakeGetNoAnswer) {
  serve({.transfer = 50ms});
  EXPECT_EQ(answer_to("GET / HTTP/1.0\r\n\r\n").find("HTTP"), std::string::npos);
  EXPECT_EQ(answer_to("\x16\x03"), "");
}

TEST_F(Https, ClientGivesUp) {
  serve();
  EXPECT_EQ(client(200ms).send({"GET", "/later"}).error().message,
            address.to_string() + ": no answer in time");
}

TEST(Problem, AnyBytesGiveValidJson) {
  EXPECT_EQ(problem(404, "\"é\"\n\xff").body,
            "{\"title\":\"Not Found\",\"status\":404,\"detail\":\"\\\"é\\\"\\n\uFFFD\"}");
  EXPECT_EQ(valid_utf8("€\U0010FFFF"), "€\U0010FFFF");
  for (const std::string_view bad : {"\xc0\x80", "\xe2\x82"}) EXPECT_EQ(valid_utf8(bad), "\uFFFD\uFFFD");
  for (const std::string_view bad : {"\xed\xa0\x80", "\xe0\x80\x80"})
    EXPECT_EQ(valid_utf8(bad), "\uFFFD\uFFFD\uFFFD");
}

}  // namespace
}  // namespace mcptt::http
