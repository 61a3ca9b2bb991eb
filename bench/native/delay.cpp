// A slow cable: makes two TUN devices and passes every IP packet from one to the other after a delay.
// Unlike a TCP proxy it delays acknowledgements too, and it needs no netem in the kernel.
//
//   delay DEVICE DEVICE MILLISECONDS     prints "ready", and ends when its standard input does
#include <fcntl.h>
#include <linux/if.h>
#include <linux/if_tun.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <vector>

using Clock = std::chrono::steady_clock;

struct Packet {
  Clock::time_point due;
  int device;
  std::vector<char> bytes;
};

int openDevice(const char* name) {
  const int device = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
  ifreq request{};
  request.ifr_flags = IFF_TUN | IFF_NO_PI;
  strncpy(request.ifr_name, name, IFNAMSIZ - 1);
  if (device < 0 || ioctl(device, TUNSETIFF, &request) < 0) {
    perror("cannot make a TUN device");
    exit(1);
  }
  return device;
}

int main(int count, char** words) {
  if (count != 4) {
    fputs("usage: delay DEVICE DEVICE MILLISECONDS\n", stderr);
    return 2;
  }
  pollfd watched[] = {{openDevice(words[1]), POLLIN, 0}, {openDevice(words[2]), POLLIN, 0}, {0, POLLIN, 0}};
  const std::chrono::milliseconds delay(atoi(words[3]));
  puts("ready");
  fflush(stdout);

  std::deque<Packet> inFlight;
  std::vector<char> buffer(1 << 16);
  while (watched[2].revents == 0) {
    timespec wait{};
    if (!inFlight.empty()) {
      const long nanoseconds = std::max(0L, std::chrono::nanoseconds(inFlight[0].due - Clock::now()).count());
      wait = {nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
    }
    ppoll(watched, 3, inFlight.empty() ? nullptr : &wait, nullptr);
    for (int side = 0; side < 2; side++) {
      for (ssize_t size; (size = read(watched[side].fd, buffer.data(), buffer.size())) > 0;) {
        inFlight.push_back({Clock::now() + delay, watched[1 - side].fd, {buffer.begin(), buffer.begin() + size}});
      }
    }
    for (; !inFlight.empty() && inFlight[0].due <= Clock::now(); inFlight.pop_front()) {
      // As on a real cable, a packet for a device that is down is lost.
      [[maybe_unused]] auto written = write(inFlight[0].device, inFlight[0].bytes.data(), inFlight[0].bytes.size());
    }
  }
}
