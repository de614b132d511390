#pragma once

#include <boost/asio/ip/tcp.hpp>
#include <functional>
#include <optional>

#include "stack/tls/session.hpp"

namespace mcptt::http {

// A socket with or without TLS, as one type, so that Beast is compiled once. It takes one operation at a
// time, and must outlive it.
class Stream {
 public:
  using Socket = boost::asio::ip::tcp::socket;
  using Done = std::function<void(const boost::system::error_code&, std::size_t)>;
  using executor_type = Socket::executor_type;  // NOLINT(readability-identifier-naming): Asio's own

  explicit Stream(Socket socket) : socket_(std::move(socket)) {}

  Socket& socket() { return socket_; }
  // The handshake is part of the first read.
  void protect(tls::Session session) { session_ = std::move(session); }
  // Whether a read would get something that has already left the socket.
  bool has_input() const { return !clear_text_.empty(); }
  // Empty unless it was TLS that failed.
  std::string tls_failure() const { return session_ ? session_->failure() : ""; }
  void finish_sending(Done done);
  void close();

  // What Beast asks of a stream.
  executor_type get_executor() { return socket_.get_executor(); }

  template <class Buffers, class Handler>
  void async_read_some(const Buffers& buffers, Handler handler) {
    read(*boost::asio::buffer_sequence_begin(buffers), copyable(std::move(handler)));
  }

  template <class Buffers, class Handler>
  void async_write_some(const Buffers& buffers, Handler handler) {
    std::string bytes(std::min(boost::asio::buffer_size(buffers), largest_write), '\0');
    boost::asio::buffer_copy(boost::asio::buffer(bytes), buffers);
    write(std::move(bytes), copyable(std::move(handler)));
  }

 private:
  static constexpr std::size_t largest_write = 65536;

  template <class Handler>
  static Done copyable(Handler handler) {
    return [shared = std::make_shared<Handler>(std::move(handler))](
               const boost::system::error_code& error, std::size_t size) { (*shared)(error, size); };
  }

  void read(boost::asio::mutable_buffer into, Done done);
  void read_records(boost::asio::mutable_buffer into, Done done);
  void write(std::string bytes, Done done);
  void flush(Done done);

  Socket socket_;
  std::optional<tls::Session> session_;
  std::string records_;     // being read
  std::string clear_text_;  // decrypted, and not yet asked for
  std::string output_;      // being written
};

}  // namespace mcptt::http
