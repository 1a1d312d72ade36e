#include "driver/source/archived_message.h"

#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <array>
#include <iomanip>

#include "codec/error.h"
#include "codec/grib2/dataset_name.h"
#include "codec/io/message_hash.h"
#include "driver/source/quietly.h"

namespace metcodes::driver {
namespace {

enum Field { kCode, kHash, kSource, kOriginal };

class Original final : public ByteSource {
 public:
  explicit Original(OGRFeatureUniquePtr record) : record_(std::move(record)) {
    int size = 0;
    const GByte* data = record_->GetFieldAsBinary(kOriginal, &size);
    bytes_ = Bytes(data, size);
  }

  Bytes bytes() const { return bytes_; }

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    return MemorySource(bytes_).read_at(offset, out);
  }

 private:
  OGRFeatureUniquePtr record_;
  Bytes bytes_;
};

// libpq quotes a name that it can't parse, or the part that it stumbles on, and that may be the password.
std::string last_cause(const std::string& archive) {
  std::string cause = CPLGetLastErrorMsg();
  const std::string shown = grib2::without_password(archive);
  for (std::size_t open = cause.find('"'); shown != archive && open != std::string::npos;) {
    const std::size_t close = std::min(cause.find('"', open + 1), cause.size());
    const std::string quoted = cause.substr(open + 1, close - open - 1);
    const bool may_be_secret = archive.find(quoted) != std::string::npos && shown.find(quoted) == std::string::npos;
    if (may_be_secret) return cause.substr(0, open) + "...";
    open = cause.find('"', close + 1);
  }
  std::replace(cause.begin(), cause.end(), '\n', ' ');
  return cause.erase(cause.find_last_not_of(' ') + 1);
}

GDALDatasetUniquePtr open_archive(std::string archive) {
  const bool is_database = grib2::is_database(archive);
  const std::array<const char*, 2> drivers{is_database ? "PostgreSQL" : "GPKG", nullptr};
  if (GDALGetDriverByName(drivers[0]) == nullptr)
    fail("this GDAL has no ", drivers[0], " driver", is_database ? "; in conda, install libgdal-pg" : "");
  if (archive.starts_with("postgres://")) archive.insert(archive.find(':'), "ql");  // GDAL knows only the long form
  CPLErrorReset();
  GDALDatasetUniquePtr dataset(
      GDALDataset::Open(archive.c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, drivers.data()));
  if (!dataset) fail("the archive can't be opened: ", last_cause(archive));
  return dataset;
}

OGRFeatureUniquePtr find_record(const std::string& archive, std::uint64_t message_id) {
  const Quietly quietly;
  const GDALDatasetUniquePtr dataset = open_archive(archive);
  const std::string query =
      concat("SELECT code, hash, source, original FROM metcodes_messages WHERE message_id = ", message_id);
  CPLErrorReset();
  OGRLayer* result = dataset->ExecuteSQL(query.c_str(), nullptr, nullptr);
  OGRFeatureUniquePtr record(result != nullptr ? result->GetNextFeature() : nullptr);
  if (result != nullptr) dataset->ReleaseResultSet(result);
  if (!record && CPLGetLastErrorType() >= CE_Failure)
    fail("it can't be read as an archive of metcodes: ", last_cause(archive));
  return record;
}

}  // namespace

std::shared_ptr<ByteSource> archived_message(const std::string& archive, std::uint64_t message_id) {
  OGRFeatureUniquePtr record = find_record(archive, message_id);
  if (!record) fail("the archive has no message ", message_id, "; it may have been pruned");
  if (const std::string code = record->GetFieldAsString(kCode); code != code_name(Code::grib2))
    fail("the message is ", code, ", not GRIB2");
  if (!record->IsFieldSetAndNotNull(kOriginal))
    fail("the archive does not keep the message's original; it came from ", record->GetFieldAsString(kSource));
  const std::string stated = record->GetFieldAsString(kHash);
  auto original = std::make_shared<Original>(std::move(record));
  const MessageHash hash = hash_message(Code::grib2, original->bytes());
  if (stated != concat(std::hex, std::setfill('0'), std::setw(16), hash.high, std::setw(16), hash.low))
    fail("the message's original is damaged: it does not match its hash; run metcodes check --repair");
  return original;
}

}  // namespace metcodes::driver
