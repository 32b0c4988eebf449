// Runs the sketch in simavr, no faster than real time, with its UART on a pseudo-terminal.
// Usage: simulate SKETCH.elf MILLIVOLTS...
// Prints the terminal's name, then "<ms> <us>" for each pulse on the servo's pin.
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "avr_adc.h"
#include "avr_ioport.h"
#include "avr_uart.h"
#include "sim_avr.h"
#include "sim_elf.h"

enum { CYCLES_PER_US = 16, CYCLES_PER_MS = 16000 };

static avr_t *avr;
static uint8_t outgoing[256];
static size_t pending;

static void on_byte(avr_irq_t *irq, uint32_t value, void *unused) {
  if (pending < sizeof outgoing) outgoing[pending++] = value;
}

static void on_servo_pin(avr_irq_t *irq, uint32_t value, void *unused) {
  static avr_cycle_count_t rose;
  if (value & 1) {
    rose = avr->cycle;
  } else if (rose) {
    printf("%d %d\n", (int)(rose / CYCLES_PER_MS), (int)((avr->cycle - rose) / CYCLES_PER_US));
    rose = 0;
  }
}

static int open_terminal(void) {
  int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  struct termios raw;
  if (master < 0 || unlockpt(master) || tcgetattr(master, &raw)) exit(1);
  cfmakeraw(&raw);
  tcsetattr(master, TCSANOW, &raw);
  printf("port %s\n", ptsname(master));
  return master;
}

int main(int argc, char **argv) {
  elf_firmware_t sketch = {0};
  setvbuf(stdout, NULL, _IOLBF, 0);
  if (argc < 2 || elf_read_firmware(argv[1], &sketch)) return 2;
  avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_load_firmware(avr, &sketch);
  avr->frequency = 1000 * CYCLES_PER_MS;
  avr->vcc = avr->avcc = avr->aref = 5000;
  uint32_t flags = 0;  // Neither echo the UART nor sleep when it is polled.
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  avr_irq_t *uart = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), 0);
  avr_irq_register_notify(uart + UART_IRQ_OUTPUT, on_byte, NULL);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 2), on_servo_pin, NULL);
  for (int input = 0; input + 2 < argc; input++)
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, input), atoi(argv[input + 2]));

  int terminal = open_terminal();
  struct timespec due;
  clock_gettime(CLOCK_MONOTONIC, &due);
  for (avr_cycle_count_t until = CYCLES_PER_MS;; until += CYCLES_PER_MS) {
    while (avr->cycle < until)
      if (avr_run(avr) >= cpu_Done) return 1;
    if (pending && write(terminal, outgoing, pending) < 0) tcflush(terminal, TCOFLUSH);
    pending = 0;
    uint8_t incoming[16];
    ssize_t count = read(terminal, incoming, sizeof incoming);
    for (ssize_t at = 0; at < count; at++) avr_raise_irq(uart + UART_IRQ_INPUT, incoming[at]);
    due.tv_nsec += 1000000;
    due.tv_sec += due.tv_nsec / 1000000000;
    due.tv_nsec %= 1000000000;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
  }
}
