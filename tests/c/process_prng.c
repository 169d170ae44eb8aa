/* Stands in for bcryptprimitives.dll, which Windows 10 has and Wine 8 lacks. For scripts/check-release only. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
