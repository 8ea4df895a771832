; The installer: for one user, with no administrator and no network. installer.py gives the values.
; It only ever removes its own "program" folder. The records are in another place altogether.

Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor zlib

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Wavebench"
!define PROGRAM "$INSTDIR\program"
!define WINDOW "${PROGRAM}\wavebench-window.exe"
!define RECORDS "$LOCALAPPDATA\Wavebench"

Name "Wavebench ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Wavebench"
InstallDirRegKey HKCU "${KEY}" InstallLocation
BrandingText " "

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Wavebench"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "Wavebench installer"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_ICON "${STAGE}/wavebench.ico"
!define MUI_UNICON "${STAGE}/wavebench.ico"
!define MUI_WELCOMEPAGE_TEXT "This installs Wavebench for you alone. It needs no administrator \
and no network.$\r$\n$\r$\nAn earlier version is replaced. Your records, equipment and \
certificates are kept."
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Wavebench will be removed. Your records, equipment and \
certificates stay in ${RECORDS}."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running copy may have RF on, so it is never ended from here. Its DLL cannot be opened to write.
!macro RemoveProgram
  ${DoWhile} ${FileExists} "${PROGRAM}\${LIBRARY}"
    ClearErrors
    FileOpen $0 "${PROGRAM}\${LIBRARY}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
      "Wavebench is running. Close it, then choose Retry." /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Abort "Wavebench is running, so nothing was changed."
    ${EndIf}
  ${Loop}
  RMDir /r "${PROGRAM}"
!macroend

Function .onInit
  ${IfNot} ${AtLeastBuild} 17763
    MessageBox MB_ICONSTOP "Wavebench needs Windows 10, version 1809, or newer." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  ${If} ${FileExists} "${PROGRAM}\*.*"
  ${AndIfNot} ${FileExists} "$INSTDIR\uninstall-wavebench.exe"
    SetErrorLevel 2
    Abort "${PROGRAM} is not Wavebench's. Move it, or choose another folder with /D=."
  ${EndIf}
  !insertmacro RemoveProgram
  CreateDirectory "$INSTDIR"
  ; First, so that an installation which is cut short can be removed or repeated.
  WriteUninstaller "$INSTDIR\uninstall-wavebench.exe"
  SetOutPath "${PROGRAM}"
  File /r "${STAGE}/program/*"

  ; The folder that a file dialog starts in must not be one that an upgrade removes.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Wavebench.lnk" "${WINDOW}"

  WriteRegStr HKCU "${KEY}" DisplayName "Wavebench"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" DisplayIcon "${WINDOW}"
  WriteRegStr HKCU "${KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall-wavebench.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall-wavebench.exe" /S'
  WriteRegDWORD HKCU "${KEY}" EstimatedSize ${SIZE_KB}
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$SMPROGRAMS\Wavebench.lnk"
  Delete "$INSTDIR\uninstall-wavebench.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${KEY}"
SectionEnd
