/* Finding files by a pattern. */
#ifndef BASE_PLATFORM_WINDOWS_SEARCH_H
#define BASE_PLATFORM_WINDOWS_SEARCH_H

void visit_matches(const char *pattern, void (*visit)(void *user, const char *name), void *user);

#endif
