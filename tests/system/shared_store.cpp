#include "tests/system/shared_store.hpp"

#include <utility>

#include "tests/system/outcome.hpp"

namespace mcptt::test {

SharedStore::SharedStore(db::Store& store, Loop& loop, std::vector<SharedStore*>& all)
    : store_(store), loop_(loop), all_(all), inline_(store, loop) {
  all.push_back(this);
}

void SharedStore::write(db::Change change, WriteDone done) {
  if (held_) {
    held_->push_back(std::move(change));
    if (done) loop_.post([done = std::move(done)] { done(fail("the database is away")); });
    return;
  }
  for (auto* view : all_) {
    view->note(change);
    if (view == this || !view->lags) view->loop_.post([view] { view->tell(); });
  }
  inline_.write(std::move(change), std::move(done));
}

void SharedStore::store_held_writes() {
  auto changes = std::exchange(held_, std::nullopt).value();
  for (auto& change : changes) write(std::move(change), {});
}

void SharedStore::hear_news(WriteDone done) {
  loop_.post([this, done = std::move(done)] {
    if (withholds_news) return done(fail("the database does not answer"));
    tell();
    done({});
  });
}

void SharedStore::note(const db::Change& change) {
  using OfProfile =
      std::variant<db::PutProfile, db::DeleteProfile, db::PutDesignation, db::DeleteDesignation>;
  const auto note_one = [this]<class Kind>(const Kind& one) {
    if constexpr (std::is_constructible_v<OfProfile, Kind>) {
      profiles_.insert(one.user);
    } else if constexpr (std::is_same_v<Kind, db::PutBinding>) {
      devices_.insert(one.binding.user);
    } else if constexpr (requires { one.user; }) {
      devices_.insert(one.user);
    }
    nodes_ = nodes_ || std::is_same_v<Kind, db::PutNode> || std::is_same_v<Kind, db::DeleteNode>;
    service_ = service_ || std::is_same_v<Kind, db::PutServiceConfiguration>;
  };
  std::visit(note_one, change);
}

void SharedStore::tell() {
  if (!listener_ || held_) return;
  db::News news;
  if (std::exchange(nodes_, false)) news.nodes = must(store_.nodes());
  if (std::exchange(service_, false)) news.service_configuration = must(store_.service_configuration());
  for (const auto& user : std::exchange(profiles_, {})) {
    auto& profile = news.profiles.emplace_back(db::ProfileNews{user, must(store_.profile(user))});
    for (const auto& designation : must(store_.designations())) {
      if (designation.user == user) profile.designated = designation.client;
    }
  }
  for (const auto& user : std::exchange(devices_, {})) {
    auto& devices =
        news.devices.emplace_back(db::DeviceNews{user, must(store_.bindings()), must(store_.activations())});
    std::erase_if(devices.bindings, [&](const auto& one) { return one.user != user; });
    std::erase_if(devices.activations, [&](const auto& one) { return one.user != user; });
  }
  if (!news.empty()) listener_(std::move(news));
}

}  // namespace mcptt::test
