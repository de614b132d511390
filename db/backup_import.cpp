#include <fmt/core.h>

#include "db/backup.hpp"
#include "db/backup_items.hpp"
#include "db/backup_lines.hpp"
#include "db/backup_values.hpp"

namespace mcptt::db {
namespace backup {
namespace {

// Takes one field after another from the rest of a line.
class FieldReader {
 public:
  explicit FieldReader(std::string_view fields) : rest_(fields) {}

  template <class Value>
  void operator()(std::string_view name, Value& value) {
    if (!outcome_) return;
    if (!comes_next(name)) {
      outcome_ = fail(fmt::format("the field {} is missing", name));
      return;
    }
    const auto [field, rest] = cut(rest_, '\t');
    rest_ = rest;
    auto text = percent_decode(field.substr(name.size() + 1));
    if (!text || !from_text(std::move(*text), value))
      outcome_ = fail(fmt::format("the field {} has a bad value", name));
  }

  template <class Value>
  void operator()(std::string_view name, std::optional<Value>& value) {
    if (comes_next(name)) (*this)(name, value.emplace());
  }

  Result<> outcome() const {
    return outcome_ && !rest_.empty() ? fail("there is a field too many") : outcome_;
  }

 private:
  bool comes_next(std::string_view name) const {
    return rest_.starts_with(name) && rest_.substr(name.size()).starts_with('=');
  }

  std::string_view rest_;
  Result<> outcome_;
};

// Without a store, it only reads.
class Importer {
 public:
  explicit Importer(Store* store) : store_(store) {}

  Result<BackupCounts> run(const std::string& path) {
    const auto read = read_lines(path, [this](std::string_view line) {
      const auto [kind, fields] = cut(line, '\t');
      return take<PutServiceConfiguration, PutProfile, Designation, Binding, Activation, CallEntry,
                  AuditEntry, Starts>(kind, fields);
    });
    return read.and_then([this] { return store_batch(); }).map([this] { return counts_; });
  }

 private:
  template <class T, class... Others>
  Result<> take(std::string_view kind, std::string_view fields) {
    if (kind != Item<T>::name) {
      if constexpr (sizeof...(Others) > 0) return take<Others...>(kind, fields);
      return fail("a backup has no line of this kind");
    }
    T item;
    FieldReader reader(fields);
    Item<T>::fields(item, reader);
    if (auto read = reader.outcome(); !read) return read;
    // A user's activations are stored together, so a batch does not end among them.
    if (octets_ > batch_octets && !continues_batch(item)) {
      if (auto stored = store_batch(); !stored) return stored;
    }
    octets_ += fields.size();
    add(std::move(item));
    return {};
  }

  template <class T>
  T* last_change() {
    return batch_.empty() ? nullptr : std::get_if<T>(&batch_.back());
  }

  bool continues_batch(const auto& /*item*/) { return false; }
  bool continues_batch(const Activation& activation) {
    const auto* last = last_change<PutActivations>();
    return last != nullptr && last->user == activation.user;
  }

  void add(PutServiceConfiguration put) { batch_.emplace_back(std::move(put)); }
  void add(const Designation& designation) {
    batch_.emplace_back(PutDesignation{designation.user, designation.client});
  }
  void add(Starts starts) { counts_.starts = starts.count; }

  void add(PutProfile put) {
    ++counts_.profiles;
    batch_.emplace_back(std::move(put));
  }

  void add(Binding binding) {
    ++counts_.bindings;
    batch_.emplace_back(PutBinding{std::move(binding)});
  }

  void add(Activation activation) {
    ++counts_.activations;
    if (!continues_batch(activation)) batch_.emplace_back(PutActivations{activation.user});
    last_change<PutActivations>()->activations.push_back(std::move(activation));
  }

  void add(CallEntry entry) {
    ++counts_.call_records;
    if (last_change<AddCallEntries>() == nullptr) batch_.emplace_back(AddCallEntries());
    last_change<AddCallEntries>()->entries.push_back(std::move(entry));
  }

  void add(AuditEntry entry) {
    ++counts_.audit_records;
    batch_.emplace_back(AddAuditEntry{std::move(entry)});
  }

  Result<> store_batch() {
    octets_ = 0;
    const auto batch = std::exchange(batch_, {});
    return store_ == nullptr || batch.empty() ? Result<>() : store_->apply(batch);
  }

  static constexpr std::size_t batch_octets = std::size_t{1} << 20U;

  Store* store_;
  std::vector<Change> batch_;
  std::size_t octets_ = 0;
  BackupCounts counts_;
};

}  // namespace
}  // namespace backup

Result<BackupCounts> check_backup(const std::string& path) { return backup::Importer(nullptr).run(path); }

Result<BackupCounts> import_backup(Store& store, const std::string& path, const BackupCounts& checked) {
  // First, so that no key is ever stored beside a count lower than its own.
  for (std::uint64_t starts = 0; starts < checked.starts;) {
    const auto counted = store.count_start();
    if (!counted) return fail(counted);
    starts = *counted;
  }
  return backup::Importer(&store).run(path);
}

}  // namespace mcptt::db
