/* Runs main() of MODULE in the Python beside it, so that Windows shows Wavebench's name and icon. */

#include <stdlib.h>
#include <wchar.h>

__declspec(dllimport) int Py_Main(int count, wchar_t **words);

int wmain(int count, wchar_t **words)
{
    wchar_t **all = calloc(count + 3, sizeof *all);
    if (!all)
        return 1;
    all[0] = words[0];
    all[1] = L"-c";
    all[2] = L"import sys; from " MODULE L" import main; sys.exit(main())";
    for (int i = 1; i < count; i++)
        all[i + 2] = words[i];
    return Py_Main(count + 2, all);
}
