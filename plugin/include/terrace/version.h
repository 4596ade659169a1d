/* The release of these headers. The build and the Python package take their version from here. */
#ifndef TERRACE_VERSION_H
#define TERRACE_VERSION_H

#define TERRACE_VERSION_MAJOR 0
#define TERRACE_VERSION_MINOR 2
#define TERRACE_VERSION_PATCH 0

#define TERRACE_SPELLED(major, minor, patch) #major "." #minor "." #patch
#define TERRACE_EXPANDED(major, minor, patch) TERRACE_SPELLED(major, minor, patch)
#define TERRACE_VERSION TERRACE_EXPANDED(TERRACE_VERSION_MAJOR, TERRACE_VERSION_MINOR, TERRACE_VERSION_PATCH)

#endif
