#include "stack/tls/session.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <array>
#include <utility>

#include "stack/base/address.hpp"
#include "stack/tls/openssl.hpp"

namespace mcptt::tls {
namespace {

SSL_CTX* anonymous_context() {
  static const auto context = new_context();
  return context.get();
}

bool expect_name(X509_VERIFY_PARAM* checks, const std::string& name) {
  if (const auto host = Host::parse(name))
    return X509_VERIFY_PARAM_set1_ip(checks, host->octets().data(), host->octets().size()) == 1;
  X509_VERIFY_PARAM_set_hostflags(checks, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
  return X509_VERIFY_PARAM_set1_host(checks, name.data(), name.size()) == 1;
}

}  // namespace

Session::Session(const Credentials* own)
    : ssl_(SSL_new(own != nullptr ? own->context().get() : anonymous_context()), SSL_free) {
  if (ssl_) SSL_set_bio(ssl_.get(), BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  if (ssl_ && SSL_get_rbio(ssl_.get()) != nullptr && SSL_get_wbio(ssl_.get()) != nullptr) return;
  ssl_.reset();
  give_up();
}

Session Session::as_server(const Credentials& own, const Trust* clients) {
  Session session(&own);
  if (!session.ssl_) return session;
  SSL_set_accept_state(session.ssl_.get());
  if (clients != nullptr) session.demand(*clients, clients->name_);
  return session;
}

Session Session::as_client(const Trust& server, const std::string& host, const Credentials* own) {
  Session session(own);
  if (!session.ssl_) return session;
  SSL_set_connect_state(session.ssl_.get());
  std::string name = server.name_.empty() ? host : server.name_;
  session.demand(server, name);
  // RFC 6066 3 allows no address here.
  if (!Host::parse(name) &&
      SSL_ctrl(session.ssl_.get(), SSL_CTRL_SET_TLSEXT_HOSTNAME, TLSEXT_NAMETYPE_host_name, name.data()) != 1)
    session.give_up();
  session.shake_hands();
  return session;
}

void Session::demand(const Trust& trust, const std::string& name) {
  SSL* ssl = ssl_.get();
  SSL_set_verify(ssl, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  if (SSL_set1_verify_cert_store(ssl, trust.authorities_.get()) != 1) give_up();
  if (!name.empty() && !expect_name(SSL_get0_param(ssl), name)) give_up();
}

std::string Session::receive(std::string_view bytes) {
  if (state_ == State::ended || state_ == State::failed || bytes.empty()) return {};
  std::size_t size = 0;
  if (BIO_write_ex(SSL_get_rbio(ssl_.get()), bytes.data(), bytes.size(), &size) != 1) give_up();
  shake_hands();
  std::string clear_text;
  std::array<char, 4096> block{};
  while (state_ == State::open) {
    ERR_clear_error();
    if (SSL_read_ex(ssl_.get(), block.data(), block.size(), &size) != 1) {
      note_outcome(0);
      break;
    }
    clear_text.append(block.data(), size);
  }
  return clear_text;
}

void Session::shake_hands() {
  if (state_ != State::handshaking) return;
  ERR_clear_error();
  if (const int result = SSL_do_handshake(ssl_.get()); result != 1) return note_outcome(result);
  state_ = State::open;
  send(std::exchange(held_back_, {}));
}

void Session::send(std::string_view clear_text) {
  if (state_ == State::failed || clear_text.empty()) return;
  if (state_ == State::handshaking) {
    held_back_ += clear_text;
    return;
  }
  std::size_t size = 0;
  ERR_clear_error();
  if (SSL_write_ex(ssl_.get(), clear_text.data(), clear_text.size(), &size) != 1) give_up();
}

void Session::close() {
  if (state_ != State::open && state_ != State::ended) return;
  SSL_shutdown(ssl_.get());
  ERR_clear_error();
  state_ = State::ended;
}

std::string Session::take_output() {
  if (!ssl_) return {};
  BIO* output = SSL_get_wbio(ssl_.get());
  std::string bytes(BIO_ctrl_pending(output), '\0');
  std::size_t size = 0;
  if (!bytes.empty()) BIO_read_ex(output, bytes.data(), bytes.size(), &size);
  return bytes;
}

void Session::note_outcome(int result) {
  const int outcome = SSL_get_error(ssl_.get(), result);
  if (outcome == SSL_ERROR_WANT_READ) return;
  if (outcome != SSL_ERROR_ZERO_RETURN || state_ != State::open) return give_up();
  state_ = State::ended;
}

void Session::give_up() {
  state_ = State::failed;
  failure_ = take_error();
  if (const long verdict = ssl_ ? SSL_get_verify_result(ssl_.get()) : X509_V_OK; verdict != X509_V_OK)
    failure_ = std::string("the peer's certificate is refused: ") + X509_verify_cert_error_string(verdict);
}

}  // namespace mcptt::tls
