#include "driver/source/range_requests.h"

#include <cpl_http.h>
#include <cpl_string.h>

#include "codec/error.h"

namespace metcodes::driver {
namespace {

constexpr std::string_view kHttpPrefix = "/vsicurl/";
constexpr std::size_t kRangesInARequest = 150;  // Apache takes 200
constexpr std::size_t kRequestsAtOnce = 32;
constexpr std::size_t kFewRequests = 4;
constexpr std::uint64_t kSmallFile = 16 << 20;

std::string range_text(const Pieces::value_type& piece) {
  return concat(piece.first, '-', piece.first + piece.second.size() - 1);
}

Pieces::iterator batch_end(Pieces& pieces, Pieces::iterator first, std::size_t count) {
  while (count-- > 0 && first != pieces.end()) ++first;
  return first;
}

}  // namespace

RangeRequests::RangeRequests(const std::string& path, VsiFile& file, std::uint64_t size)
    : url_(path.starts_with(kHttpPrefix) && path.find("http") == kHttpPrefix.size() ? path.substr(kHttpPrefix.size())
                                                                                    : ""),
      file_(file),
      size_(size) {}

// Web servers answer a list of ranges in one response; object stores don't. GDAL's own way to ask for one would
// download the whole file from those.
bool RangeRequests::fill_by_one_request(Pieces::iterator first, Pieces::iterator last) const {
  constexpr std::size_t kPartHeader = 512;
  std::string ranges;
  std::size_t longest_answer = kPartHeader;
  for (auto piece = first; piece != last; ++piece) {
    ranges += (ranges.empty() ? "" : ",") + range_text(*piece);
    longest_answer += piece->second.size() + kPartHeader;
  }
  CPLStringList options;
  options.SetNameValue("HEADERS", concat("Range: bytes=", ranges, "\r\n").c_str());
  options.SetNameValue("MAX_FILE_SIZE", std::to_string(longest_answer).c_str());
  options.SetNameValue("MAX_RETRY", "0");
  const std::unique_ptr<CPLHTTPResult, decltype(&CPLHTTPDestroyResult)> answer(
      CPLHTTPFetch(url_.c_str(), options.List()), CPLHTTPDestroyResult);
  if (!answer || answer->nStatus != 0 || answer->pabyData == nullptr ||
      CPLHTTPParseMultipartMime(answer.get()) == FALSE || answer->nMimePartCount != std::distance(first, last))
    return false;
  for (const CPLMimePart* part = answer->pasMimePart; first != last; ++first, ++part) {
    const CPLString range = CPLString(CSLFetchNameValueDef(part->papszHeaders, "Content-Range", "")).Trim();
    const std::size_t length = first->second.size(), found = part->nDataLen;
    // The line's end before a boundary may be counted in.
    if (range != concat("bytes ", range_text(*first), '/', size_) || (found != length && found != length + 2))
      return false;
    std::copy_n(part->pabyData, length, first->second.data());
  }
  return true;
}

bool RangeRequests::fill_side_by_side(Pieces::iterator first, Pieces::iterator last) {
  std::vector<void*> buffers;
  std::vector<vsi_l_offset> offsets;
  std::vector<std::size_t> sizes;
  for (; first != last; ++first) {
    buffers.push_back(first->second.data());
    offsets.push_back(first->first);
    sizes.push_back(first->second.size());
  }
  return VSIFReadMultiRangeL(static_cast<int>(buffers.size()), buffers.data(), offsets.data(), sizes.data(),
                             file_.handle()) == 0;
}

void RangeRequests::fill(Pieces& pieces) {
  auto first = pieces.begin();
  while (!url_.empty() && std::distance(first, pieces.end()) > 1) {
    const auto last = batch_end(pieces, first, kRangesInARequest);
    if (fill_by_one_request(first, last))
      first = last;
    else
      url_.clear();
  }
  if (size_ <= kSmallFile && batch_end(pieces, first, kFewRequests) != pieces.end()) {
    pieces.clear();
    first = pieces.emplace(0, size_).first;
  }
  while (first != pieces.end()) {
    const auto last = batch_end(pieces, first, kRequestsAtOnce);
    first = fill_side_by_side(first, last) ? last : pieces.erase(first, pieces.end());
  }
}

}  // namespace metcodes::driver
