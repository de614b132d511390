#include "stack/http/listener.hpp"

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <set>

#include "stack/base/text.hpp"
#include "stack/http/responder.hpp"
#include "stack/http/stream.hpp"
#include "stack/net/socket.hpp"

namespace mcptt::http {
namespace {

namespace beast = boost::beast;
using boost::asio::ip::tcp;
using boost::system::error_code;

constexpr std::size_t longest_head = 16384;

class Connection;

// What a listener's connections share.
struct Site {
  net::EventLoop& loop;
  Handler handler;
  Limits limits;
  std::shared_ptr<const tls::Credentials> credentials;
  std::shared_ptr<ReturnPath> return_path;
  std::set<std::shared_ptr<Connection>> connections;
};

// Reads a request, waits for its response, writes that, and begins again.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(std::shared_ptr<Site> site, tcp::socket socket)
      : site_(std::move(site)), stream_(std::move(socket)), deadline_(site_->loop.clock()) {
    if (site_->credentials) stream_.protect(tls::Session::as_server(*site_->credentials));
  }

  void await_request() {
    awaiting_since_ = site_->loop.clock().now();
    if (input_.size() > 0 || stream_.has_input()) return read_head({});
    allow(site_->limits.idle);
    stream_.socket().async_wait(tcp::socket::wait_read, then(&Connection::read_head));
  }

  // The far future while a request is being answered.
  Instant awaiting_since() const { return awaiting_since_; }

  void close() {
    const auto self = shared_from_this();
    deadline_.stop();
    stream_.close();
    site_->connections.erase(self);
  }

 private:
  using Step = void (Connection::*)(const error_code&);

  // One handler type for all steps, because each type makes Beast's templates compile again.
  struct Continuation {
    std::shared_ptr<Connection> self;
    Step step;

    void operator()(const error_code& error, std::size_t /*size*/ = 0) const {
      self->site_->return_path->post([*this, error] {
        if (self->stream_.socket().is_open()) (self.get()->*step)(error);
      });
    }
  };

  Continuation then(Step step) { return {shared_from_this(), step}; }

  void allow(Duration duration) {
    deadline_.start(duration, [this] { close(); });
  }

  void read_head(const error_code& error) {
    if (error) return close();
    parser_.emplace();
    parser_->header_limit(longest_head);
    parser_->body_limit(site_->limits.body);
    allow(site_->limits.transfer);
    beast::http::async_read_header(stream_, input_, *parser_, then(&Connection::check_head));
  }

  void check_head(const error_code& error) {
    if (error) return refuse(error);
    const auto& head = parser_->get();
    // RFC 9112 6.3
    if (head.count(beast::http::field::transfer_encoding) > 0 && !parser_->chunked())
      return refuse(beast::http::error::bad_transfer_encoding);
    allow(site_->limits.transfer);
    if (head.version() < 11 || !equals_ignoring_case(head[beast::http::field::expect], "100-continue"))
      return read_body({});
    output_ = {beast::http::status::continue_, 11};
    beast::http::async_write(stream_, output_, then(&Connection::read_body));
  }

  void read_body(const error_code& error) {
    if (error) return close();
    beast::http::async_read(stream_, input_, *parser_, then(&Connection::handle));
  }

  void handle(const error_code& error) {
    if (error) return refuse(error);
    deadline_.stop();
    awaiting_since_ = Instant::max();
    auto& message = parser_->get();
    Request request{
        asks_for_head() ? "GET" : message.method_string(), message.target(), {}, std::move(message.body())};
    error_code gone;
    const auto peer = stream_.socket().remote_endpoint(gone);
    if (!gone) request.source = peer.address().to_string();
    for (const auto& field : message) request.headers.push_back({field.name_string(), field.value()});
    const auto deliver = [weak = weak_from_this(), keep = message.keep_alive()](Response response) {
      if (const auto self = weak.lock(); self && self->stream_.socket().is_open())
        self->write(std::move(response), keep);
    };
    site_->handler(std::move(request), make_responder(site_->return_path, deliver));
  }

  bool asks_for_head() const { return parser_->get().method() == beast::http::verb::head; }

  void refuse(const error_code& error) {
    const error_code no_request = beast::http::error::end_of_stream;
    if (error == no_request || error.category() != no_request.category()) return close();
    auto response = problem_for(error);
    forbid_caching_and_sniffing(response);
    write(std::move(response), /*keep_alive=*/false);
  }

  Response problem_for(const error_code& error) const {
    if (error == beast::http::error::body_limit)
      return problem(413, "the body is larger than " + std::to_string(site_->limits.body) + " octets");
    if (error == beast::http::error::header_limit)
      return problem(431, "the headers are larger than " + std::to_string(longest_head) + " octets");
    return problem(400, "malformed HTTP: " + error.message());
  }

  void write(Response response, bool keep_alive) {
    if (!response.content_type.empty()) response.headers.push_back({"Content-Type", response.content_type});
    if (!std::all_of(response.headers.begin(), response.headers.end(), std::mem_fn(&Header::can_be_sent)))
      return write(problem(500, "the response has a header that cannot be sent"), keep_alive);
    output_ = {};
    output_.version(parser_->get().version());
    output_.result(response.status);
    for (const auto& header : response.headers) output_.insert(header.name, header.value);
    output_.keep_alive(keep_alive);
    // RFC 9110 8.6
    if (response.status != 204 && response.status != 304) {
      output_.content_length(response.body.size());
      if (!asks_for_head()) output_.body() = std::move(response.body);
    }
    allow(site_->limits.transfer);
    beast::http::async_write(stream_, output_, then(&Connection::finish_response));
  }

  void finish_response(const error_code& error) {
    if (error) return close();
    parser_.reset();
    if (std::exchange(output_, {}).keep_alive()) return await_request();
    // RFC 9112 9.6: closing with input unread could destroy the response.
    allow(5s);
    stream_.finish_sending(then(&Connection::discard_input));
  }

  void discard_input(const error_code& error) {
    if (error) return close();
    input_.clear();
    stream_.socket().async_read_some(input_.prepare(input_.max_size()), then(&Connection::discard_input));
  }

  std::shared_ptr<Site> site_;
  Stream stream_;
  Timer deadline_;
  Instant awaiting_since_;
  beast::flat_buffer input_{4 * longest_head};
  std::optional<beast::http::request_parser<beast::http::string_body>> parser_;
  beast::http::response<beast::http::string_body> output_;
};

class BeastListener final : public Listener {
 public:
  BeastListener(Site site, net::Socket socket)
      : site_(std::make_shared<Site>(std::move(site))),
        local_(socket.local()),
        acceptor_(site_->loop.context(), local_.host.family() == Family::v4 ? tcp::v4() : tcp::v6(),
                  socket.release()),
        pause_(site_->loop.clock()) {
    accept();
  }

  ~BeastListener() override {
    site_->return_path->close();
    while (!site_->connections.empty()) (*site_->connections.begin())->close();
  }

  Address local() const override { return local_; }

 private:
  void accept() {
    acceptor_.async_accept([this, path = site_->return_path](const error_code& error, tcp::socket socket) {
      path->post([this, error, socket = std::make_shared<tcp::socket>(std::move(socket))] {
        admit(error, std::move(*socket));
      });
    });
  }

  void admit(const error_code& error, tcp::socket socket) {
    // Out of descriptors, trying again at once would spin.
    if (error) return pause_.start(100ms, [this] { accept(); });
    accept();
    if (site_->connections.size() >= site_->limits.connections && !make_way()) return;
    error_code ignored;
    socket.set_option(tcp::no_delay(true), ignored);
    const auto connection = std::make_shared<Connection>(site_, std::move(socket));
    site_->connections.insert(connection);
    connection->await_request();
  }

  // Or else idle connections, which need no token, could keep everyone out until they time out.
  bool make_way() {
    const auto oldest = std::ranges::min_element(site_->connections, {}, &Connection::awaiting_since);
    const Instant latest = site_->loop.clock().now() - site_->limits.making_way;
    if (oldest == site_->connections.end() || (*oldest)->awaiting_since() > latest) return false;
    (*oldest)->close();
    return true;
  }

  std::shared_ptr<Site> site_;
  Address local_;
  tcp::acceptor acceptor_;
  Timer pause_;
};

}  // namespace

Result<std::unique_ptr<Listener>> Listener::open(net::EventLoop& loop, const Address& local, Handler handler,
                                                 const Limits& limits,
                                                 std::shared_ptr<const tls::Credentials> credentials) {
  auto socket = net::Socket::listen_tcp(local);
  if (!socket) return fail(socket);
  return std::make_unique<BeastListener>(
      Site{loop, std::move(handler), limits, std::move(credentials), std::make_shared<ReturnPath>(loop)},
      std::move(*socket));
}

}  // namespace mcptt::http
