#include "server/kms/serve.hpp"

#include "stack/http/listener.hpp"
#include "stack/jwks/fetcher.hpp"
#include "stack/kms/service.hpp"
#include "stack/net/stderr_log.hpp"
#include "stack/tls/certificate_reload.hpp"

namespace mcptt::kms {
namespace {

std::string_view bearer_token(const http::Request& request) {
  return http::find_bearer_token(request).value_or("");
}

// The service, with token keys that may rotate, and a log line for each request.
class Desk {
 public:
  Desk(Loop& loop, Log& log, keys::KeyIssuer issuer, security::TokenVerifier verifier)
      : loop_(loop),
        log_(log),
        issuer_(std::move(issuer)),
        verifier_(std::move(verifier)),
        service_(issuer_, verifier_) {}

  void follow(const security::KeySetSource& source) {
    token_keys_.emplace(source, log_, [this](std::vector<security::TokenKey> keys) {
      loop_.post([this, keys = std::move(keys)] {
        verifier_.replace_keys(keys);
        service_ = Service(issuer_, verifier_);
      });
    });
  }

  http::Response answer(const http::Request& request) {
    const WallTime now = std::chrono::system_clock::now();
    const bool lacks_key = token_keys_ && verifier_.lacks_key_for(bearer_token(request));
    if (lacks_key) token_keys_->hurry();
    auto response = lacks_key && verifier_.awaits_keys()
                        ? http::Response{.status = 503, .headers = {{"Retry-After", "5"}}}
                        : service_.answer(request, now);
    record(request, response.status, now);
    return response;
  }

 private:
  // The query is left out, since a client may put its token there.
  void record(const http::Request& request, unsigned status, WallTime now) const {
    constexpr std::size_t longest_path = 400;
    LogLine line("request");
    line.add("method", request.method).add("path", cut(request.target, '?').first.substr(0, longest_path));
    line.add("status", status);
    if (const auto token = bearer_token(request); !token.empty()) {
      const auto claims = verifier_.identify(token, now);
      claims ? line.add("user", claims->mcptt_id.str()) : line.add("reason", claims.error().message);
    }
    log_.write(Severity::info, line);
  }

  Loop& loop_;
  Log& log_;
  keys::KeyIssuer issuer_;
  security::TokenVerifier verifier_;
  Service service_;
  std::optional<jwks::Fetcher> token_keys_;
};

}  // namespace

Result<> serve(const Options& options) {
  const auto address = options.address();
  if (!address) return fail(address);
  const auto credentials = options.credentials();
  if (!credentials) return fail(credentials);
  const auto trust = options.token_trust();
  if (!trust) return fail(trust);
  auto verifier = security::TokenVerifier::create(*trust);
  if (!verifier) return fail("--jwks-file: " + verifier.error().message);
  auto issuer = options.key_issuer();
  if (!issuer) return fail(issuer);

  net::StderrLog log;
  net::EventLoop loop(log);
  Desk desk(loop, log, std::move(*issuer), std::move(*verifier));
  const auto listener = http::Listener::open(
      loop, *address,
      [&](const http::Request& request, const http::Responder& respond) { respond(desk.answer(request)); },
      {.body = 65'536}, *credentials);
  if (!listener) return fail("--listen: " + listener.error().message);
  if (trust->jwks_source) desk.follow(*trust->jwks_source);

  loop.on_hangup_signal([&] { tls::reload_certificate("kms", credentials->get(), log); });
  loop.on_termination_signal([&] { loop.stop(); });
  const std::string url = (*credentials ? "https://" : "http://") + (*listener)->local().to_string();
  log.write(Severity::info,
            LogLine("started").add("version", MCPTT_VERSION).add("url", url).add("kms_uri", options.kms_uri));
  loop.run();
  log.write(Severity::info, LogLine("stopped"));
  return {};
}

}  // namespace mcptt::kms
