#include "compiler/driver/files.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "compiler/driver/failure.h"

namespace primrec::driver {
namespace {

// The functions here return an errno, or 0.

int write_in_place(const std::string& path, std::string_view bytes) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = write_fully(descriptor, bytes);
  close(descriptor);
  return error;
}

int write_and_rename(const std::string& path, std::string_view bytes, mode_t mode, bool exact_mode) {
  const std::string temporary = path + ".tmp" + std::to_string(getpid());
  const int descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  if (descriptor < 0) return errno;
  if (exact_mode) fchmod(descriptor, mode);
  int error = write_fully(descriptor, bytes);
  if (!error && fsync(descriptor) != 0) error = errno;
  if (close(descriptor) != 0 && !error) error = errno;
  if (!error && rename(temporary.c_str(), path.c_str()) != 0) error = errno;
  if (error) unlink(temporary.c_str());
  return error;
}

int replace(const std::string& path, std::string_view bytes, bool executable) {
  struct stat existing{};
  if (stat(path.c_str(), &existing) != 0)
    return write_and_rename(path, bytes, executable ? 0777 : 0666, false);
  if (!S_ISREG(existing.st_mode)) return write_in_place(path, bytes);
  char target[PATH_MAX];
  if (access(path.c_str(), W_OK) != 0 || !realpath(path.c_str(), target)) return errno;
  return write_and_rename(target, bytes, existing.st_mode & 0777, true);
}

}  // namespace

int write_fully(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    if (const ssize_t written = write(descriptor, bytes.data(), bytes.size()); written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd writable = {descriptor, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

void replace_file(const std::string& path, std::string_view bytes, bool executable) {
  if (const int error = replace(path, bytes, executable))
    throw Failure(Error::Kind::file, {}, "cannot write '" + path + "': " + std::strerror(error));
}

}  // namespace primrec::driver
