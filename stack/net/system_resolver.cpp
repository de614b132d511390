#include "stack/net/system_resolver.hpp"

#include <deque>
#include <map>
#include <mutex>
#include <system_error>
#include <thread>

#include "stack/net/dns_query.hpp"

namespace mcptt::net {
namespace {

class SystemResolver final : public Resolver {
 public:
  SystemResolver(Loop& loop, std::vector<Address> name_servers)
      : loop_(loop), desk_(std::make_shared<Desk>()) {
    desk_->name_servers = std::move(name_servers);
    desk_->owner = this;
  }

  ~SystemResolver() override {
    const std::lock_guard lock(desk_->mutex);
    desk_->owner = nullptr;
    desk_->questions.clear();
  }

  void look_up(const std::string& name, RecordType type, OnAnswer on_answer) override {
    waiting_.emplace(++asked_, std::move(on_answer));
    const std::lock_guard lock(desk_->mutex);
    if (desk_->threads < most_threads) start_thread();
    if (desk_->threads == 0) return post_answer(asked_, fail("no thread could be started"));
    desk_->questions.push_back({asked_, name, type});
  }

 private:
  // Several, so that a zone whose servers are silent does not hold up the others.
  static constexpr unsigned most_threads = 8;

  struct Question {
    std::uint64_t number = 0;
    std::string name;
    RecordType type = RecordType::a;
  };
  // All that the threads touch. It outlives the resolver.
  struct Desk {
    std::vector<Address> name_servers;
    std::mutex mutex;
    SystemResolver* owner = nullptr;  // changed only on the loop
    std::deque<Question> questions;
    unsigned threads = 0;
  };

  void start_thread() {
    try {
      std::thread([desk = desk_] { answer_questions(*desk); }).detach();
      ++desk_->threads;
    } catch (const std::system_error&) {
      return;  // those that run take the question
    }
  }

  static void answer_questions(Desk& desk) {
    std::unique_lock lock(desk.mutex);
    while (!desk.questions.empty()) {
      const Question question = std::move(desk.questions.front());
      desk.questions.pop_front();
      lock.unlock();
      auto answer = query_dns(desk.name_servers, question.name, question.type);
      lock.lock();
      if (desk.owner != nullptr) desk.owner->post_answer(question.number, std::move(answer));
    }
    --desk.threads;
  }

  void post_answer(std::uint64_t number, Result<DnsAnswer> answer) {
    loop_.post([desk = desk_, number, answer = std::move(answer)] {
      if (desk->owner != nullptr) desk->owner->waiting_.extract(number).mapped()(answer);
    });
  }

  Loop& loop_;
  std::shared_ptr<Desk> desk_;
  std::map<std::uint64_t, OnAnswer> waiting_;
  std::uint64_t asked_ = 0;
};

}  // namespace

std::unique_ptr<Resolver> open_system_resolver(Loop& loop, std::vector<Address> name_servers) {
  return std::make_unique<SystemResolver>(loop, std::move(name_servers));
}

}  // namespace mcptt::net
