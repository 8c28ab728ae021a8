// Bends this machine's Python headers far enough to compile the bindings for Windows. Nothing built so could be run.
#include <pyconfig.h>

#undef SIZEOF_LONG
#define SIZEOF_LONG 4
#undef SIZEOF_WCHAR_T
#define SIZEOF_WCHAR_T 2
#undef HAVE_SYS_SELECT_H
#undef HAVE_PTHREAD_H
#define NT_THREADS
#define MS_WINDOWS
