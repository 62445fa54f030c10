#include "client/cli/export/hdf5_writer.h"

#include <array>
#include <cerrno>
#include <hdf5.h>
#include <hdf5_hl.h>
#include <numeric>
#include <utility>

namespace permea::cli {
namespace {

// After the shuffle, higher levels take longer and gain next to nothing.
constexpr unsigned kDeflateLevel = 1;

hid_t TypeOf(absl::Span<const int32_t> /*numbers*/) { return H5T_NATIVE_INT32; }
hid_t TypeOf(absl::Span<const float> /*numbers*/) { return H5T_NATIVE_FLOAT; }
hid_t TypeOf(absl::Span<const double> /*numbers*/) { return H5T_NATIVE_DOUBLE; }

std::vector<const char*> PointersTo(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  pointers.push_back(nullptr);  // HDF5 wants an address even for no texts
  return pointers;
}

}  // namespace

// Closing a dataset writes its last chunk, so that can fail too.
class Hdf5Writer::Handle {
 public:
  Handle(Hdf5Writer& writer, hid_t id) : writer_(writer), id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) writer_.Check(H5Idec_ref(id_));
  }
  hid_t operator*() const { return id_; }

 private:
  Hdf5Writer& writer_;
  hid_t id_;
};

Hdf5Writer::Hdf5Writer(std::unique_ptr<WholeFile> file) : file_(std::move(file)) {
  // At exit the library would try again to close a file that it has failed to close, and would
  // crash.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access = Own(H5Pcreate(H5P_FILE_ACCESS));
  // Nobody else knows the draft, and many cluster file systems refuse locks.
  Check(H5Pset_file_locking(*access, /*use_file_locking=*/false, /*ignore_when_disabled=*/true));
  id_ = Check(H5Fcreate(file_->draft().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, *access));
}

Hdf5Writer::~Hdf5Writer() {
  if (id_ >= 0) H5Fclose(id_);
}

void Hdf5Writer::AddGroup(const std::string& path) {
  if (status_.ok()) Own(H5Gcreate2(id_, path.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

void Hdf5Writer::AddTexts(const std::string& path, const std::vector<std::string>& texts) {
  if (!status_.ok()) return;
  const hsize_t size = texts.size();
  const Handle type = TextType();
  const Handle space = Own(H5Screate_simple(1, &size, nullptr));
  const Handle set =
      Own(H5Dcreate2(id_, path.c_str(), *type, *space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  Check(H5Dwrite(*set, *type, H5S_ALL, H5S_ALL, H5P_DEFAULT, PointersTo(texts).data()));
}

void Hdf5Writer::Append(const std::string& path, Numbers numbers, size_t columns) {
  if (!status_.ok()) return;
  using Shape = std::array<hsize_t, 2>;
  const int rank = columns > 0 ? 2 : 1;
  const auto [type, data, count] = std::visit(
      [](auto span) {
        return std::tuple<hid_t, const void*, size_t>(TypeOf(span), span.data(), span.size());
      },
      numbers);
  const Shape added = {columns > 0 ? count / columns : count, columns};
  if (Check(H5Lexists(id_, path.c_str(), H5P_DEFAULT)) == 0) {
    const Handle empty =
        Own(H5Screate_simple(rank, Shape{0, columns}.data(), Shape{H5S_UNLIMITED, columns}.data()));
    const Handle layout = Own(H5Pcreate(H5P_DATASET_CREATE));
    Check(H5Pset_chunk(*layout, rank, added.data()));
    Check(H5Pset_shuffle(*layout));
    Check(H5Pset_deflate(*layout, kDeflateLevel));
    Check(H5Pset_fletcher32(*layout));
    Own(H5Dcreate2(id_, path.c_str(), type, *empty, H5P_DEFAULT, *layout, H5P_DEFAULT));
  }
  const Handle set = Own(H5Dopen2(id_, path.c_str(), H5P_DEFAULT));
  Shape start = {};
  Check(H5Sget_simple_extent_dims(*Own(H5Dget_space(*set)), start.data(), nullptr));
  start[1] = 0;
  Check(H5Dset_extent(*set, Shape{start[0] + added[0], columns}.data()));
  const Handle place = Own(H5Dget_space(*set));
  Check(H5Sselect_hyperslab(*place, H5S_SELECT_SET, start.data(), nullptr, added.data(), nullptr));
  const Handle given = Own(H5Screate_simple(rank, added.data(), nullptr));
  Check(H5Dwrite(*set, type, *given, *place, H5P_DEFAULT, data));
}

void Hdf5Writer::AddDimension(const std::string& path, const std::vector<std::string>& datasets,
                              int axis) {
  if (!status_.ok()) return;
  const auto open = [&](const std::string& name) {
    return H5Dopen2(id_, name.c_str(), H5P_DEFAULT);
  };
  std::array<hsize_t, 2> shape = {};
  Check(H5Sget_simple_extent_dims(*Own(H5Dget_space(*Own(open(datasets.front())))), shape.data(),
                                  nullptr));
  std::vector<int32_t> numbers(shape.at(axis));
  std::iota(numbers.begin(), numbers.end(), 0);
  if (numbers.empty()) return;
  Append(path, absl::MakeConstSpan(numbers));
  const Handle scale = Own(open(path));
  Check(H5DSset_scale(*scale, path.substr(path.rfind('/') + 1).c_str()));
  for (const std::string& name : datasets) Check(H5DSattach_scale(*Own(open(name)), *scale, axis));
}

void Hdf5Writer::Describe(const std::string& path, const std::string& name,
                          const Attribute& value) {
  if (!status_.ok()) return;
  const auto write = [&](hid_t type, hid_t shape, const void* data) {
    const Handle space = Own(shape);
    const Handle attribute = Own(H5Acreate_by_name(id_, path.c_str(), name.c_str(), type, *space,
                                                   H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    Check(H5Awrite(*attribute, type, data));
  };
  if (const auto* whole = std::get_if<int64_t>(&value)) {
    write(H5T_NATIVE_INT64, H5Screate(H5S_SCALAR), whole);
  } else if (const auto* real = std::get_if<double>(&value)) {
    write(H5T_NATIVE_DOUBLE, H5Screate(H5S_SCALAR), real);
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    const char* characters = text->c_str();
    write(*TextType(), H5Screate(H5S_SCALAR), &characters);
  } else if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) {
    const hsize_t size = texts->size();
    write(*TextType(), H5Screate_simple(1, &size, nullptr), PointersTo(*texts).data());
  }
}

absl::Status Hdf5Writer::Commit() {
  if (status_.ok()) Check(H5Fclose(std::exchange(id_, -1)));
  return status_.ok() ? file_->Commit() : status_;
}

int64_t Hdf5Writer::Check(int64_t result) {
  // HDF5 passes on the system's reason only as text, but leaves it in errno.
  if (result < 0 && status_.ok()) {
    status_ = SystemError(errno != 0 ? errno : EIO, "cannot write " + file_->path());
  }
  errno = 0;
  return result;
}

Hdf5Writer::Handle Hdf5Writer::Own(int64_t id) { return {*this, Check(id)}; }

Hdf5Writer::Handle Hdf5Writer::TextType() {
  const hid_t type = Check(H5Tcopy(H5T_C_S1));
  Check(H5Tset_size(type, H5T_VARIABLE));
  Check(H5Tset_cset(type, H5T_CSET_UTF8));
  return Own(type);
}

}  // namespace permea::cli
