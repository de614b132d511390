#include "stack/http/stream.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>

namespace mcptt::http {

namespace asio = boost::asio;
using boost::system::error_code;

void Stream::finish_sending(Done done) {
  if (session_) session_->close();
  flush([this, done = std::move(done)](const error_code& error, std::size_t /*size*/) {
    error_code ignored;
    socket_.shutdown(Socket::shutdown_send, ignored);
    done(error, 0);
  });
}

void Stream::close() {
  error_code ignored;
  socket_.close(ignored);
  session_.reset();
  clear_text_.clear();
}

void Stream::read(asio::mutable_buffer into, Done done) {
  if (!session_) return socket_.async_read_some(into, std::move(done));
  // The peer may be waiting for our part of the handshake, or be owed an alert.
  flush([this, into, done = std::move(done)](const error_code& error, std::size_t /*size*/) {
    if (!session_) return done(asio::error::operation_aborted, 0);
    if (has_input()) {
      const std::size_t size = asio::buffer_copy(into, asio::buffer(clear_text_));
      clear_text_.erase(0, size);
      return done({}, size);
    }
    if (session_->state() == tls::Session::State::ended) return done(asio::error::eof, 0);
    if (session_->state() == tls::Session::State::failed) return done(asio::error::connection_aborted, 0);
    error ? done(error, 0) : read_records(into, done);
  });
}

void Stream::read_records(asio::mutable_buffer into, Done done) {
  records_.resize(16384);
  Done decrypt = [this, into, done = std::move(done)](const error_code& error, std::size_t size) {
    // RFC 9112 9.8: an end that TLS has not announced may have cut a message short.
    if (error == asio::error::eof || !session_) return done(asio::error::connection_aborted, 0);
    if (error) return done(error, 0);
    clear_text_ = session_->receive({records_.data(), size});
    read(into, done);
  };
  socket_.async_read_some(asio::mutable_buffer(records_.data(), records_.size()), std::move(decrypt));
}

void Stream::write(std::string bytes, Done done) {
  const std::size_t size = bytes.size();
  if (session_) {
    session_->send(bytes);
  } else {
    output_ = std::move(bytes);
  }
  flush([size, done = std::move(done)](const error_code& error, std::size_t /*size*/) {
    done(error, error ? 0 : size);
  });
}

void Stream::flush(Done done) {
  if (session_) output_ = session_->take_output();
  if (output_.empty()) return asio::post(get_executor(), [done = std::move(done)] { done({}, 0); });
  asio::async_write(socket_, asio::buffer(output_),
                    [this, done = std::move(done)](const error_code& error, std::size_t size) {
                      output_.clear();
                      done(error, size);
                    });
}

}  // namespace mcptt::http
