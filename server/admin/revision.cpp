#include "server/admin/revision.hpp"

#include <fmt/core.h>

#include "server/admin/entity_tags.hpp"
#include "server/admin/json.hpp"

namespace mcptt::server {
namespace {

// Each that fails means that another writer has succeeded.
constexpr int most_revision_attempts = 100;

std::optional<http::Response> failed_precondition(const Exchange& exchange, const StoredDocument& stored) {
  const Preconditions preconditions(exchange.headers);
  const std::string tag = stored ? entity_tag_of(*stored) : "";
  if (preconditions.fails_if_match(tag))
    return http::problem(412, "the document has changed since it had that ETag; read it again", "If-Match");
  if (preconditions.fails_if_none_match(tag))
    return http::problem(412, "the document exists already", "If-None-Match");
  return std::nullopt;
}

void commit_revision(const Exchange& exchange, Revision& revision, std::function<void()> on_conflict) {
  auto change = std::visit([](auto& one) { return db::Change(std::move(one)); }, revision.change);
  commit(exchange, std::move(change), revision.action, std::move(revision.apply), std::move(on_conflict));
}

void attempt_revision(Exchange exchange, const std::shared_ptr<const Reviser>& make, int attempt) {
  if (attempt > most_revision_attempts)
    return exchange.respond(http::problem(409, "others keep changing the document; try again"));
  with_document(std::move(exchange), [make, attempt](Exchange& request, const StoredDocument& stored) {
    auto made = (*make)(request, stored);
    if (!made) return request.respond(made.error());
    if (const auto refusal = failed_precondition(request, stored)) return request.respond(*refusal);
    std::visit([&](auto& change) { change.only_if = db::Expected{stored}; }, made->change);
    on_signalling_loop(
        std::move(request), [make, attempt, revision = std::move(*made)](Exchange& again) mutable {
          commit_revision(again, revision,
                          [again, make, attempt] { attempt_revision(again, make, attempt + 1); });
        });
  });
}

http::Response problem_with_patch(const FieldFault& fault, std::string_view prefix) {
  if (fault.field.empty()) return http::problem(409, "the patch cannot be applied to " + fault.cause);
  const auto field =
      std::string_view(fault.field).substr(fault.field.starts_with(prefix) ? prefix.size() : 0);
  return http::problem(400, fmt::format("{} {}", field, fault.cause), field);
}

Result<Revision, http::Response> patched_profile(const Exchange& exchange, const StoredDocument& stored,
                                                 const ProfileEdit& edit) {
  if (!stored && !edit.may_create) return tl::unexpected(no_such_document(exchange));
  auto xml = patch_profile(exchange.user, stored.value_or(""), edit.patch);
  if (!xml) return tl::unexpected(problem_with_patch(xml.error(), edit.field_prefix));
  // Or else it could not be put back.
  if (const auto most = http::Limits().body; xml->size() > most)
    return tl::unexpected(
        http::problem(413, fmt::format("the profile would be larger than {} octets", most)));
  auto parsed = policy::parse_profile(*xml);
  const auto shown = parsed ? profile_as_json(*xml) : fail(parsed);
  if (!shown)
    return tl::unexpected(http::problem(400, "the profile would be faulty: " + shown.error().message));

  auto response = with_header(edit.show(*shown), "ETag", entity_tag_of(*xml));
  if (!stored) response.status = 201;
  constexpr std::size_t longest_audited_patch = 1000;
  const auto patch = http::valid_utf8(serialize(edit.patch).substr(0, longest_audited_patch));
  Action action{edit.action, describe_document(*xml) + " patch=" + patch};
  return Revision{db::PutProfile{exchange.user, std::move(*xml)}, std::move(action),
                  [profile = std::move(*parsed), response = std::move(response)](Node& node) {
                    node.put(profile);
                    return response;
                  }};
}

}  // namespace

void revise(Exchange exchange, Reviser make) {
  attempt_revision(std::move(exchange), std::make_shared<const Reviser>(std::move(make)), 1);
}

void overwrite(Exchange exchange, Revision revision) {
  if (!Preconditions(exchange.headers).empty()) {
    return revise(std::move(exchange),
                  [revision = std::move(revision)](const auto& /*exchange*/, const auto& /*stored*/) {
                    return revision;
                  });
  }
  on_signalling_loop(std::move(exchange), [revision = std::move(revision)](Exchange& request) mutable {
    commit_revision(request, revision, {});
  });
}

void edit_profile(Exchange exchange, ProfileEdit edit) {
  revise(std::move(exchange),
         [edit = std::move(edit)](const Exchange& request, const StoredDocument& stored) {
           return patched_profile(request, stored, edit);
         });
}

}  // namespace mcptt::server
