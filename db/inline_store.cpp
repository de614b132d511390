#include "db/inline_store.hpp"

#include <array>

#include "db/completion.hpp"

namespace mcptt::db {

void InlineStore::write(Change change, WriteDone done) {
  auto outcome = apply({&change, 1});
  if (done) post_news();
  post_completion(loop_, std::move(done), std::move(outcome));
}

void InlineStore::commit(Change change, AuditEntry audit, WriteDone done,
                         const std::function<void()>& /*stored_late*/) {
  const std::array<Change, 2> both{std::move(change), AddAuditEntry{std::move(audit)}};
  post_completion(loop_, std::move(done), apply(both));
}

Result<> InlineStore::apply(std::span<const Change> changes) {
  auto outcome = store_.apply(changes);
  if (!outcome && !is_conflict(outcome.error())) ++failed_writes_;
  return outcome;
}

void InlineStore::follow(const std::function<void(News)>& listener) {
  if (is_shared()) listener_ = listener;
}

void InlineStore::hear_news(WriteDone done) {
  post_news();
  post_completion(loop_, std::move(done), Result<>());
}

// It is read only when it is heard, so no write of ours can be unfinished.
void InlineStore::post_news() {
  if (!listener_) return;
  loop_.post([this] {
    for (bool more = true; more;) {
      auto news = store_.news().value_or(News());
      more = news.more;
      if (!news.empty()) listener_(std::move(news));
    }
  });
}

void InlineStore::read_profile(McpttId user, ReadDone done) {
  post_completion(loop_, std::move(done), store_.profile(user));
}

void InlineStore::aside(Aside /*lane*/, AsideWork work) {
  loop_.post([&store = store_, work = std::move(work)] { work(&store); });
}

void InlineStore::read_service_configuration(ReadDone done) {
  post_completion(loop_, std::move(done), store_.service_configuration());
}

}  // namespace mcptt::db
