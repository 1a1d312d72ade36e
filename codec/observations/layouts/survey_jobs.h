// Decodes a survey's messages on several threads, and hands them back in the order of the file.
#pragma once

#include "codec/observations/layouts/contents.h"
#include "codec/workers.h"

namespace metcodes {

class SurveyJobs {
 public:
  /// If the frame has no damage, the message is decoded. Both last until it returns.
  using Take = std::function<void(Frame&, const Message&)>;

  /// `carried` must outlive it, and may change only when a message that defines tables is taken.
  SurveyJobs(const ReadSettings& settings, const CarriedTables& carried, Take take);

  /// Gives the frame to `take`, now or in a later call.
  void add(Frame& frame);

  /// Gives it all that are still in hand.
  void finish();

 private:
  struct Job {
    CarriedTables carried;
    std::vector<Frame> frames;
    std::string bytes;
    std::vector<Message> messages;
    std::size_t decoded = 0;
    bool overfull = false;
    std::future<void> done;
  };

  bool defines_tables(const Frame& frame);
  void start_job();
  void run(Job& job, unsigned thread);
  void decode_and_take(Frame& frame);

  const CarriedTables& carried_;
  Take take_;
  std::vector<MessageDecoder> decoders_;  // by thread
  Message message_;
  Header header_;
  std::vector<Job> jobs_;  // a ring; none for one thread
  std::size_t next_job_ = 0;
  Workers workers_;  // last, so that they are waited for first
};

/// Leaves the reason in the frame if the message can't be decoded.
void decode_frame(MessageDecoder& decoder, Frame& frame, const CarriedTables& carried, Message& message);

}  // namespace metcodes
