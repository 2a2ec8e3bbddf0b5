// batten-import FILE. The library runs it; formats/importer.c has the protocol.
#include "import.hpp"

#include <Standard_Failure.hxx>
#include <algorithm>
#include <csignal>
#include <cstdio>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

// A damaged file can send the reader into a loop, or ask it for all the memory there is.
static void limit_resources(const char *path) {
    struct stat about = {};
    stat(path, &about);
    const rlim_t seconds = 30 + about.st_size / 20000, bytes = (4ULL << 30) + 400ULL * about.st_size;
    const rlimit time = {seconds, seconds + 5}, memory = {bytes, bytes}, core = {0, 0};
    setrlimit(RLIMIT_CPU, &time);
    setrlimit(RLIMIT_DATA, &memory);
    setrlimit(RLIMIT_CORE, &core);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static std::string error_line(std::string cause) {
    std::replace(cause.begin(), cause.end(), '\n', ' ');
    return "!" + cause + "\n";
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("This is batten's importer. Use `batten convert FILE -o OUT.json`.\n", stderr);
        return 2;
    }
    limit_resources(argv[1]);
    FILE *out = fdopen(dup(STDOUT_FILENO), "w");
    dup2(STDERR_FILENO, STDOUT_FILENO); // Open CASCADE prints as it goes
    std::string text;
    try {
        Import import = read_file(argv[1]);
        text = model_text(import);
        text.insert(0, import.messages);
    } catch (const Standard_Failure &failure) {
        text = error_line(std::string("the importer gave up: ") + failure.DynamicType()->Name() + " " +
                          failure.GetMessageString());
    } catch (const std::bad_alloc &) {
        text = error_line("the importer ran out of memory");
    } catch (const std::exception &failure) {
        text = error_line(failure.what());
    }
    const bool written = out && fwrite(text.data(), 1, text.size(), out) == text.size() && !fclose(out);
    _exit(!written || text[0] == '!'); // freeing a large document takes as long as reading it
}
