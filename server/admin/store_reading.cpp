#include "server/admin/store_reading.hpp"

#include "server/admin/entity_tags.hpp"

namespace mcptt::server {

void with_store(Exchange exchange, db::Aside lane, std::function<Result<>(Exchange&, db::Store&)> work) {
  on_signalling_loop(std::move(exchange), [lane, work = std::move(work)](Exchange& request) {
    db::AsyncStore& stores = request.node.store();
    stores.aside(lane, [work, asked = std::move(request)](const Result<db::Store*>& store) mutable {
      const auto respond = asked.respond;
      const auto done = store ? work(asked, **store) : fail(store);
      if (!done) respond(http::problem(503, "the store cannot be read: " + done.error().message));
    });
  });
}

void with_document(Exchange exchange, std::function<void(Exchange&, const StoredDocument&)> work) {
  with_store(
      std::move(exchange), db::Aside::brief, [work = std::move(work)](Exchange& request, db::Store& store) {
        const auto xml = request.user.empty() ? store.service_configuration() : store.profile(request.user);
        if (xml) work(request, *xml);
        return xml ? Result<>() : fail(xml);
      });
}

http::Response no_such_document(const Exchange& exchange) {
  if (exchange.user.empty())
    return http::problem(404, "no service configuration is stored, so the defaults apply");
  return http::problem(404, "no profile is stored for " + exchange.user.str());
}

http::Response unreadable_profile(const Error& error) {
  return http::problem(409, "the stored profile cannot be read: " + error.describe());
}

void show_document(Exchange exchange, std::function<http::Response(const std::string& xml)> show) {
  with_document(std::move(exchange), [show = std::move(show)](Exchange& request, const StoredDocument& xml) {
    if (!xml) return request.respond(no_such_document(request));
    const auto tag = entity_tag_of(*xml);
    const bool known = Preconditions(request.headers).fails_if_none_match(tag);
    request.respond(with_header(known ? http::Response{.status = 304} : show(*xml), "ETag", tag));
  });
}

}  // namespace mcptt::server
