#include "db/inline_store.hpp"

#include "db/completion.hpp"

namespace mcptt::db {

void InlineStore::write(Change change, WriteDone done) {
  auto outcome = store_.apply({&change, 1});
  if (!outcome) ++failed_writes_;
  post_completion(loop_, std::move(done), std::move(outcome));
}

void InlineStore::read_profile(McpttId user, ReadDone done) {
  post_completion(loop_, std::move(done), store_.profile(user));
}

void InlineStore::read_service_configuration(ReadDone done) {
  post_completion(loop_, std::move(done), store_.service_configuration());
}

}  // namespace mcptt::db
