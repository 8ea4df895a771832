/* What Wine 8 lacks of Windows 10. For the trial only: see wine.py. */

#include <windows.h>

BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG size);

BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T size)
{
    return SystemFunction036(buffer, (ULONG)size);
}

INT_PTR WINAPI NoProfile(void)
{
    return 0;
}
