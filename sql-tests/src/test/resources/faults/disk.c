/*
 * A disk that fails on request, loaded with LD_PRELOAD into a server that a test starts. It acts
 * only on files under FAULTY_DATA, and is steered by symbolic links in FAULTY_CONTROL:
 *
 *   full -> TEXT     a write to a file whose path holds TEXT is cut short, and fails with ENOSPC
 *   capacity -> N    the data folder is a disk of N bytes
 *   broken -> TEXT   the same, with EIO
 *   unsyncable -> TEXT  a sync of such a file fails with EIO
 *   fuse -> N        the process is killed at its Nth write or sync from then on
 *
 * FAULTY_CONTROL/synced gains "file INODE LENGTH" for each file that is synced, and "name NAME"
 * for each name in a folder that is synced.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

static atomic_long burnt;

static void control_path(char *path, const char *name) {
  snprintf(path, PATH_MAX, "%s/%s", getenv("FAULTY_CONTROL"), name);
}

static bool read_link(const char *link, char *target) {
  ssize_t length = readlink(link, target, PATH_MAX - 1);
  target[length < 0 ? 0 : length] = '\0';
  return length >= 0;
}

static bool read_control(const char *name, char *value) {
  char link[PATH_MAX];
  control_path(link, name);
  return read_link(link, value);
}

static bool is_chosen(const char *control, const char *path) {
  char text[PATH_MAX];
  return read_control(control, text) && strstr(path + strlen(getenv("FAULTY_DATA")), text);
}

/* Whether the file is in the data folder. If so the fuse burns on, and its path is given. */
static bool touches_data(int fd, char *path) {
  const char *data = getenv("FAULTY_DATA");
  char text[PATH_MAX];
  snprintf(text, sizeof text, "/proc/self/fd/%d", fd);
  if (!data || !read_link(text, path) || strncmp(path, data, strlen(data)) != 0) {
    return false;
  }
  if (read_control("fuse", text) && ++burnt >= atol(text)) {
    raise(SIGKILL);
  }
  return true;
}

static __thread long used;

static int count_file(const char *path, const struct stat *status, int kind) {
  used += kind == FTW_F ? status->st_size : 0;
  return 0;
}

/* The bytes that are left of the capacity, or -1 if there is none. */
static long room(long *capacity) {
  char text[PATH_MAX];
  if (!read_control("capacity", text)) {
    return -1;
  }
  *capacity = atol(text);
  used = 0;
  ftw(getenv("FAULTY_DATA"), count_file, 8);
  return used < *capacity ? *capacity - used : 0;
}

int statvfs64(const char *path, struct statvfs64 *status) {
  int (*real)(const char *, struct statvfs64 *) = dlsym(RTLD_NEXT, "statvfs64");
  const char *data = getenv("FAULTY_DATA");
  int result = real(path, status);
  long capacity, left = result == 0 && data && strncmp(path, data, strlen(data)) == 0 ? room(&capacity) : -1;
  if (left >= 0) {
    status->f_blocks = capacity / status->f_frsize;
    status->f_bfree = status->f_bavail = left / status->f_frsize;
  }
  return result;
}

/* Shortens a write that is to fail, so that it leaves a part behind. False means that it fails now. */
static bool admit(int fd, size_t *count) {
  char path[PATH_MAX];
  if (!touches_data(fd, path)) {
    return true;
  }
  long capacity, left = room(&capacity);
  if (left >= 0 && left < *count) {
    *count = left;
    errno = ENOSPC;
    return left > 0;
  }
  int error = is_chosen("full", path) ? ENOSPC : is_chosen("broken", path) ? EIO : 0;
  if (error == 0) {
    return true;
  }
  *count /= 2;
  errno = error;
  return *count > 16;
}

ssize_t write(int fd, const void *bytes, size_t count) {
  return admit(fd, &count) ? syscall(SYS_write, fd, bytes, count) : -1;
}

ssize_t pwrite64(int fd, const void *bytes, size_t count, off64_t offset) {
  return admit(fd, &count) ? syscall(SYS_pwrite64, fd, bytes, count, offset) : -1;
}

ssize_t pwrite(int fd, const void *bytes, size_t count, off_t offset) {
  return pwrite64(fd, bytes, count, offset);
}

static void describe(FILE *lines, int fd, const char *path) {
  struct stat status;
  fstat(fd, &status);
  if (S_ISDIR(status.st_mode)) {
    DIR *folder = opendir(path);
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
      fprintf(lines, "name %s\n", entry->d_name);
    }
    if (folder) {
      closedir(folder);
    }
    return;
  }
  /* A link of its own keeps the inode's number from being given to another file. */
  char name[32], source[32], kept[PATH_MAX];
  snprintf(name, sizeof name, "%lu", (unsigned long)status.st_ino);
  snprintf(source, sizeof source, "/proc/self/fd/%d", fd);
  control_path(kept, name);
  if (linkat(AT_FDCWD, source, AT_FDCWD, kept, AT_SYMLINK_FOLLOW) == 0 || errno == EEXIST) {
    fprintf(lines, "file %s %ld\n", name, (long)status.st_size);
  }
}

/* A sync covers what was there when it began, and counts once it has ended. */
static int synchronize(long call, int fd) {
  char path[PATH_MAX];
  if (!touches_data(fd, path)) {
    return syscall(call, fd);
  }
  if (is_chosen("unsyncable", path)) {
    errno = EIO;
    return -1;
  }
  char *text;
  size_t length;
  FILE *lines = open_memstream(&text, &length);
  describe(lines, fd, path);
  fclose(lines);
  int result = syscall(call, fd);
  if (result == 0) {
    control_path(path, "synced");
    int journal = open(path, O_WRONLY | O_APPEND | O_CREAT, 0600);
    syscall(SYS_write, journal, text, length);
    close(journal);
  }
  free(text);
  return result;
}

int fsync(int fd) { return synchronize(SYS_fsync, fd); }

int fdatasync(int fd) { return synchronize(SYS_fdatasync, fd); }
