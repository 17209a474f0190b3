// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace fastpolar {

/// Threads that help a caller with a job. The caller works too and never waits for a helper to
/// start, so the job gets done even when they are busy elsewhere.
class ThreadTeam
{
public:
    class Job
    {
    public:
        virtual ~Job() = default;
        /// Takes on parts of the job until none is left. Member 0 is the caller.
        virtual void work(int member) = 0;
    };

    explicit ThreadTeam(int helpers);
    ~ThreadTeam();

    /// Returns once the job is done. Any number of threads may call; one at a time gets help.
    void run(Job& job);

    /// False in the child of a fork, where the team must be neither used nor destroyed.
    bool in_own_process() const;

private:
    void help(int member);
    void stop();

    std::mutex d_mutex;
    std::condition_variable d_posted;
    std::condition_variable d_finished;
    Job* d_job = nullptr; ///< Null once its parts have all been taken.
    unsigned d_jobs_posted = 0;
    int d_helping = 0;
    bool d_taken = false;
    bool d_stopping = false;
    int d_process;
    std::vector<std::thread> d_threads;
};

} // namespace fastpolar
