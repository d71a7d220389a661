// Runs the ASIP's own model for each instance of its stand-in: see split.py.

#include <cstdint>
#include <cstring>

#include "Vasip.h"
#include "ports.h"

namespace {

// Through the DPI a vector is whole 32-bit words, and an array is its elements in a row.
template <typename Port>
constexpr size_t kWords = (sizeof(Port) + 3) / 4;

template <typename Port>
void take(Port& port, const uint32_t* words) {
  std::memcpy(&port, words, sizeof port);
}

template <typename Port>
void give(const Port& port, uint32_t* words) {
  words[kWords<Port> - 1] = 0;
  std::memcpy(words, &port, sizeof port);
}

template <typename Element, size_t Size>
void take(VlUnpacked<Element, Size>& port, const uint32_t* words) {
  for (size_t i = 0; i < Size; ++i) take(port[i], words + i * kWords<Element>);
}

template <typename Element, size_t Size>
void give(const VlUnpacked<Element, Size>& port, uint32_t* words) {
  for (size_t i = 0; i < Size; ++i) give(port[i], words + i * kWords<Element>);
}

#define COPY(port) std::remove_reference_t<decltype(Vasip::port)> port;
#define FROM(port) , const uint32_t* port
#define TO(port) , uint32_t* port
#define TAKE(port) take(asip.model.port, port);
#define GIVE(port) give(asip.model.port, port);
#define HOLD(port) give(asip.held.port = asip.model.port, port);
#define CHECK(port) \
  if (std::memcmp(&asip.held.port, &asip.model.port, sizeof asip.held.port)) refuse(#port);

struct Asip {
  explicit Asip(const char* scope) : model(scope) {}

  Vasip model;
  struct { REGISTERED(COPY) } held;  // what the core was given at the last clock edge
  bool clocked = false;
};

void refuse(const std::string& port) {
  const std::string message = "udec_asip's " + port + " follows an input within the cycle: " +
                              "use MODEL=flat, or add it to the list in split.py";
  VL_FATAL_MT("", 0, "", message.c_str());
}

}  // namespace

extern "C" void* asip_create(const char* scope) { return new Asip(scope); }

extern "C" void asip_settle(void* handle, uint8_t INPUTS(FROM) COMBINATIONAL(TO)) {
  Asip& asip = *static_cast<Asip*>(handle);
  INPUTS(TAKE)
  asip.model.clk_i = 0;
  asip.model.eval();
  COMBINATIONAL(GIVE)
}

extern "C" void asip_clock(void* handle, uint8_t rst_ni REGISTERED(TO)) {
  Asip& asip = *static_cast<Asip*>(handle);
  if (asip.model.rst_ni != rst_ni) {
    asip.model.rst_ni = rst_ni;
    asip.model.eval();
  }
  if (asip.clocked) {
    REGISTERED(CHECK)
  }
  asip.model.clk_i = asip.clocked = true;
  asip.model.eval();
  REGISTERED(HOLD)
}
