#include "stack/http/client.hpp"

#include <poll.h>

#include <algorithm>
#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

#include "stack/http/stream.hpp"

namespace mcptt::http {
namespace {

namespace beast = boost::beast;
using boost::asio::ip::tcp;
using boost::system::error_code;
using OutgoingRequest = beast::http::request<beast::http::string_body>;

Result<OutgoingRequest> compose(const Request& request, const std::string& server) {
  const auto is_one_word = [](const std::string& text) {
    return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) { return c > ' ' && c < 0x7f; });
  };
  if (!is_one_word(request.method) || !is_one_word(request.target))
    return fail("the method or the path has a character that cannot be sent");
  OutgoingRequest message;
  message.method_string(request.method);
  message.target(request.target);
  if (!find_header(request.headers, "Host")) message.set(beast::http::field::host, server);
  for (const auto& header : request.headers) {
    if (!header.can_be_sent()) return fail("the header " + header.name + " is too long or is not one line");
    message.insert(header.name, header.value);
  }
  message.body() = request.body;
  message.prepare_payload();
  return message;
}

Response plain_response(beast::http::response<beast::http::string_body> message) {
  Response response{.status = message.result_int(), .body = std::move(message.body())};
  for (const auto& field : message) {
    if (field.name() == beast::http::field::content_type) {
      response.content_type = field.value();
    } else {
      response.headers.push_back({field.name_string(), field.value()});
    }
  }
  return response;
}

}  // namespace

class Client::Channel {
 public:
  Channel(Url server, Duration timeout, std::size_t largest_body)
      : server_(std::move(server)), timeout_(timeout), largest_body_(largest_body) {}

  Result<Response> send(const Request& request) {
    deadline_ = std::chrono::steady_clock::now() + timeout_;
    auto response = exchange(request);
    if (response) return response;
    disconnect();
    return fail(server_.authority() + ": " + response.error().message);
  }

 private:
  // Where an operation leaves its result.
  struct Outcome {
    error_code& error;

    void operator()(const error_code& result, const auto& /*detail*/) const { error = result; }
  };

  Result<Response> exchange(const Request& request) {
    const auto message = compose(request, server_.authority());
    if (!message) return fail(message);
    if (const auto connected = connect(); !connected) return fail(connected);
    beast::http::async_write(stream_, *message, Outcome{error_});
    if (const auto written = wait(); !written) return fail(written);
    auto response = read(message->method());
    while (response && response->status < 200) response = read(message->method());
    return response;
  }

  Result<> connect() {
    tcp::socket& socket = stream_.socket();
    // A kept connection with something to read has been ended by the server.
    pollfd kept{socket.native_handle(), POLLIN, 0};
    if (socket.is_open() && poll(&kept, 1, 0) == 0) return {};
    disconnect();
    if (server_.secure) {
      const auto trust = tls::Trust::load(server_.ca_file);
      if (!trust) return fail(trust);
      stream_.protect(tls::Session::as_client(*trust, server_.host));
    }
    const auto addresses = tcp::resolver(context_).resolve(server_.host, std::to_string(server_.port),
                                                           tcp::resolver::numeric_service, error_);
    if (error_) return fail(error_.message());
    boost::asio::async_connect(socket, addresses, Outcome{error_});
    if (auto connected = wait(); !connected) return connected;
    socket.set_option(tcp::no_delay(true), error_);
    return {};
  }

  Result<Response> read(beast::http::verb method) {
    beast::http::response_parser<beast::http::string_body> parser;
    parser.body_limit(largest_body_);
    parser.skip(method == beast::http::verb::head);
    // In two steps, so that the announced length is checked before room is made for it.
    beast::http::async_read_header(stream_, input_, parser, Outcome{error_});
    if (const auto head = wait(); !head) return fail(head);
    beast::http::async_read(stream_, input_, parser, Outcome{error_});
    if (const auto body = wait(); !body) return fail(body);
    if (!parser.keep_alive()) disconnect();
    return plain_response(parser.release());
  }

  // Runs the operation that has been started.
  Result<> wait() {
    context_.restart();
    context_.run_until(deadline_);
    if (const auto cause = stream_.tls_failure(); context_.stopped() && error_ && !cause.empty())
      return fail("TLS failed: " + cause);
    if (context_.stopped()) return error_ ? fail(error_.message()) : Result<>();
    stream_.close();
    context_.run();
    return fail("no answer in time");
  }

  void disconnect() {
    stream_.close();
    input_.clear();
  }

  Url server_;
  Duration timeout_;
  std::size_t largest_body_;
  Instant deadline_;
  error_code error_;
  boost::asio::io_context context_{1};
  Stream stream_{tcp::socket(context_)};
  beast::flat_buffer input_{std::size_t{1} << 20U};
};

Client::Client(Url server, Duration timeout, std::size_t largest_body)
    : channel_(std::make_unique<Channel>(std::move(server), timeout, largest_body)) {}

Client::~Client() = default;

Result<Response> Client::send(const Request& request) { return channel_->send(request); }

}  // namespace mcptt::http
