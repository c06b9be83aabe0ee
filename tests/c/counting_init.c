/* The first process of an emulated machine. It has the binary count a small problem twice, and then a large one. */
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/wait.h>
#include <unistd.h>

static void count(const char *problem, const char *format)
{
    if (fork() == 0) {
        execl("/dnepsa", "dnepsa", "solve", problem, "--quiet", "--counters", format, (char *)0);
        _exit(1);
    }
    wait(0);
}

int main(void)
{
    mount("proc", "/proc", "proc", 0, 0);
    mount("sysfs", "/sys", "sysfs", 0, 0);
    mount("devtmpfs", "/dev", "devtmpfs", 0, 0);
    count("/small.min", "--json");
    count("/small.min", "--json");
    count("/large.min", "--json");
    count("/small.min", 0);
    return reboot(RB_POWER_OFF);
}
