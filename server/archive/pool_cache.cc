#include "server/archive/pool_cache.h"

#include <filesystem>
#include <fstream>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/stable_hash.h"
#include "server/archive/blocks.h"

namespace permea::server {
namespace {

// Change it whenever Pool::Save() or the way of pooling changes.
constexpr absl::string_view kPoolFormat = "Permea pool, format 2\n";

// Each text ends with its first block that is not full.
bool WriteText(absl::string_view text, BlockWriter& blocks, std::ostream& file) {
  for (size_t start = 0; start <= text.size(); start += kLargestBlockBytes) {
    std::string block;
    if (!blocks.Write(text.substr(start, kLargestBlockBytes), block).ok()) return false;
    file << block;
  }
  return true;
}

std::optional<std::string> ReadText(BlockReader& blocks) {
  for (std::string text;;) {
    const absl::StatusOr<absl::string_view> block = blocks.Read();
    if (!block.ok()) return std::nullopt;
    text.append(block->data(), block->size());
    if (block->size() < kLargestBlockBytes) return text;
  }
}

std::string LabelOf(const PoolCache::Key& key) {
  return absl::StrCat(kPoolFormat, key.model.Key(), "\n", key.length, "\n", key.contents);
}

}  // namespace

std::optional<Pool> PoolCache::Find(const Key& key) const {
  std::ifstream file(PathOf(key), std::ios::binary);
  BlockReader blocks(file);
  if (ReadText(blocks) != LabelOf(key)) return std::nullopt;
  const std::optional<std::string> saved = ReadText(blocks);
  Pool pool(key.model, key.length);
  if (!saved.has_value() || !pool.Restore(*saved)) return std::nullopt;
  return pool;
}

void PoolCache::Keep(const Key& key, const Pool& pool) {
  if (directory_.read_only()) return;
  const std::string draft = absl::StrCat(directory_.staging_folder(), "/pool-", ++drafts_);
  std::ofstream file(draft, std::ios::binary);
  BlockWriter blocks;
  const bool encoded =
      WriteText(LabelOf(key), blocks, file) && WriteText(pool.Save(), blocks, file);
  file.close();
  std::error_code ignored;
  if (encoded && file.good()) {
    std::filesystem::create_directories(FolderOf(key.model.Key()), ignored);
    std::filesystem::rename(draft, PathOf(key), ignored);
  }
  std::filesystem::remove(draft, ignored);
}

void PoolCache::Forget(const std::string& model_key) {
  if (directory_.read_only()) return;
  std::error_code ignored;
  std::filesystem::remove_all(FolderOf(model_key), ignored);
}

std::string PoolCache::PathOf(const Key& key) const {
  return absl::StrCat(FolderOf(key.model.Key()), "/", key.length, key.group);
}

std::string PoolCache::FolderOf(const std::string& model_key) const {
  // A sequence can make a key too long for a file's name. Each file holds the whole key too.
  constexpr size_t kLongestName = 160;
  std::string name = absl::WebSafeBase64Escape(model_key.substr(0, kLongestName));
  if (model_key.size() > kLongestName) absl::StrAppend(&name, "-", StableHash(model_key));
  return absl::StrCat(directory_.pool_folder(), "/", name);
}

}  // namespace permea::server
