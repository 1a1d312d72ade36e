#include "codec/observations/layouts/survey_jobs.h"

#include "codec/error.h"

namespace metcodes {
namespace {

// Decoded, a job's messages still fit a processor's cache.
constexpr std::size_t kBytesInJob = 32 << 10, kMostSlotsInJob = 256 << 10, kJobsPerThread = 2;

}  // namespace

void decode_frame(MessageDecoder& decoder, Frame& frame, const CarriedTables& carried, Message& message) {
  if (!frame.damage.empty()) return;
  try {
    decoder.decode(frame.code, frame.bytes, carried, message);
  } catch (const DecodeError& error) {
    frame.damage = error.what();
  } catch (const tables::TableError& error) {
    frame.damage = error.what();
  }
}

SurveyJobs::SurveyJobs(const ReadSettings& settings, const CarriedTables& carried, Take take)
    : carried_(carried),
      take_(std::move(take)),
      jobs_(settings.threads > 1 ? settings.threads * kJobsPerThread + 1 : 0),
      workers_(settings.threads) {
  for (unsigned thread = 0; thread < settings.threads; ++thread)
    decoders_.emplace_back(settings.user_tables, settings.limits);
}

void SurveyJobs::add(Frame& frame) {
  if (jobs_.empty() || defines_tables(frame)) {
    finish();
    return decode_and_take(frame);
  }
  Job& job = jobs_[next_job_];
  job.frames.push_back(frame);
  if (frame.damage.empty()) job.bytes += as_text(frame.bytes);
  if (job.bytes.size() + job.frames.size() * sizeof(Frame) >= kBytesInJob) start_job();
}

void SurveyJobs::finish() {
  for (std::size_t count = 0; count < jobs_.size(); ++count) start_job();
}

bool SurveyJobs::defines_tables(const Frame& frame) {
  if (!frame.damage.empty()) return false;
  try {
    read_header(frame.code, frame.bytes, header_);
    return may_carry_tables(header_);
  } catch (const DecodeError&) {
    return false;  // decoding it will say why
  }
}

// Starts the job being filled, and takes the results of the oldest so that it can be filled next.
void SurveyJobs::start_job() {
  if (Job& job = jobs_[next_job_]; !job.frames.empty()) {
    job.carried = carried_;
    job.done = workers_.add([this, &job](unsigned thread) { run(job, thread); });
  }
  next_job_ = (next_job_ + 1) % jobs_.size();
  Job& job = jobs_[next_job_];
  if (!job.done.valid()) return;
  workers_.wait(job.done);
  job.done.get();
  for (std::size_t index = 0; index < job.decoded; ++index) take_(job.frames[index], job.messages[index]);
  if (job.overfull) job.messages.clear();
  for (Frame& frame : std::span(job.frames).subspan(job.decoded)) decode_and_take(frame);
  job.frames.clear();
  job.bytes.clear();
}

// Stops early rather than hold too much; the rest are then decoded one at a time.
void SurveyJobs::run(Job& job, unsigned thread) {
  std::size_t start = 0, slots = 0;
  for (Frame& frame : job.frames) {
    frame.bytes = as_bytes(job.bytes).subspan(start, frame.damage.empty() ? frame.length : 0);
    start += frame.bytes.size();
  }
  if (job.messages.size() < job.frames.size()) job.messages.resize(job.frames.size());
  for (job.decoded = 0; job.decoded < job.frames.size() && slots < kMostSlotsInJob; ++job.decoded) {
    decode_frame(decoders_[thread], job.frames[job.decoded], job.carried, job.messages[job.decoded]);
    slots += job.messages[job.decoded].slots.size();
  }
  job.overfull = slots >= kMostSlotsInJob;
}

void SurveyJobs::decode_and_take(Frame& frame) {
  decode_frame(decoders_[0], frame, carried_, message_);
  take_(frame, message_);
}

}  // namespace metcodes
