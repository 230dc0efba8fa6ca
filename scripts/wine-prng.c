// Rust's standard library gets random bytes from bcryptprimitives.dll, which Wine 8 lacks.
// test-windows.sh builds this in its place. It is never part of a package.

#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
  return count <= MAXDWORD && RtlGenRandom(bytes, (ULONG)count);
}
