; Installs Tickmark for one user, with no need for an administrator. `/S` makes it silent, and a last
; argument `/D=FOLDER` chooses the folder. scripts/package-windows.sh defines VERSION, FILES, KILOBYTES
; and INSTALLER.

Target amd64-unicode
SetCompressor /SOLID lzma
; A dictionary that spans a whole program lets the two share their fonts and tables.
SetCompressorDictSize 80
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WordFunc.nsh

!define APP "$INSTDIR\tickmark-desktop.exe"
!define CLASSES "Software\Classes"
!define FILE_TYPE "Tickmark.Case"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tickmark"
!define WEBVIEW2 "Microsoft\EdgeUpdate\Clients\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}"

Name Tickmark
BrandingText "Tickmark ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\Tickmark"
InstallDirRegKey HKCU "${UNINSTALL}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName Tickmark
VIAddVersionKey FileDescription "Tickmark installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The Tickmark project, under the Apache License 2.0"

!define MUI_ICON "../icons/icon.ico"
!define MUI_UNICON "../icons/icon.ico"
!define MUI_PAGE_HEADER_TEXT "Install Tickmark"
!define MUI_PAGE_HEADER_SUBTEXT "Check tamper-evident audit logs without trusting their producer."
!define MUI_DIRECTORYPAGE_TEXT_TOP "Tickmark is installed for you alone, so it needs no administrator.$\n$\n\
  You will find it in the Start menu. Case files (.tickmark) will open in it, and the tickmark command \
  will work in any new terminal."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Tickmark will be removed from this folder. Your cases, keys and \
  settings are left where they are."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows does not let anyone write to a program that is running.
!macro RequireClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
      "${PROGRAM} cannot be changed. If Tickmark is running, close it and try again." /SD IDCANCEL IDCANCEL`
      Abort "Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

; Adds the folder to the user's PATH if SIGN is +, or takes it out if SIGN is -. NSIS holds strings
; of a fixed length, so a PATH that might not fit is left alone.
!macro ChangePath SIGN
  ClearErrors
  ReadRegStr $0 HKCU Environment Path
  StrLen $1 "$0;$INSTDIR"
  ; A string that was cut short has the greatest length, and WordAdd needs a little room too.
  IntOp $1 $1 + 8
  ${If} ${Errors}
    ; A value that is too long gives the same error as one that is absent.
    StrCpy $2 0
    ${Do}
      EnumRegValue $3 HKCU Environment $2
      IntOp $2 $2 + 1
      ${IfThen} $3 == Path ${|} StrCpy $1 ${NSIS_MAX_STRLEN} ${|}
    ${LoopUntil} $3 == ""
  ${EndIf}
  ${If} $1 < ${NSIS_MAX_STRLEN}
    ${WordAdd} $0 ";" "${SIGN}$INSTDIR" $0
    ${If} $0 == ""
      DeleteRegValue HKCU Environment Path
    ${Else}
      WriteRegExpandStr HKCU Environment Path $0
    ${EndIf}
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 STR:Environment /TIMEOUT=2000
  ${Else}
    MessageBox MB_ICONINFORMATION "Your PATH is too long to change safely, so it was left as it is. \
      The tickmark command's folder is $INSTDIR." /SD IDOK
  ${EndIf}
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function WarnWithoutWebView2
  ReadRegStr $0 HKLM "Software\WOW6432Node\${WEBVIEW2}" pv
  ${If} $0 == ""
  ${OrIf} $0 == 0.0.0.0
    ReadRegStr $0 HKCU "Software\${WEBVIEW2}" pv
  ${EndIf}
  ${If} $0 == ""
  ${OrIf} $0 == 0.0.0.0
    ; The window gives the same message.
    InitPluginsDir
    File /oname=$PLUGINSDIR\message.txt no-webview2.txt
    FileOpen $1 $PLUGINSDIR\message.txt r
    StrCpy $0 "Tickmark is installed.$\n$\n"
    ${Do}
      FileRead $1 $2
      StrCpy $0 $0$2
    ${LoopUntil} $2 == ""
    FileClose $1
    MessageBox MB_ICONEXCLAMATION $0 /SD IDOK
  ${EndIf}
FunctionEnd

Section
  !insertmacro RequireClosed tickmark-desktop.exe
  !insertmacro RequireClosed tickmark.exe
  SetOutPath $INSTDIR
  File "${FILES}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  ; The shortcut starts here, so that nobody is led to save a case among the programs.
  SetOutPath $PROFILE
  CreateShortcut "$SMPROGRAMS\Tickmark.lnk" "${APP}"

  WriteRegStr HKCU "${CLASSES}\.tickmark" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "Tickmark case"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" '"${APP}",0'
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${APP}" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${UNINSTALL}" DisplayName Tickmark
  WriteRegStr HKCU "${UNINSTALL}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" DisplayIcon '"${APP}",0'
  WriteRegStr HKCU "${UNINSTALL}" Publisher "The Tickmark project"
  WriteRegStr HKCU "${UNINSTALL}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${UNINSTALL}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${UNINSTALL}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL}" NoRepair 1

  !insertmacro ChangePath +
  Call WarnWithoutWebView2
SectionEnd

Section Uninstall
  !insertmacro RequireClosed tickmark-desktop.exe
  !insertmacro RequireClosed tickmark.exe
  ; Each file is named, and the folder goes only if it is empty, since a case may have been saved here.
  Delete "${APP}"
  Delete "$INSTDIR\tickmark.exe"
  Delete "$INSTDIR\WebView2Loader.dll"
  Delete "$INSTDIR\LICENSE.txt"
  Delete "$INSTDIR\NOTICES.txt"
  Delete "$INSTDIR\dependencies.tsv"
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR
  Delete "$SMPROGRAMS\Tickmark.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\.tickmark" ""
  ${IfThen} $0 == "${FILE_TYPE}" ${|} DeleteRegKey HKCU "${CLASSES}\.tickmark" ${|}
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  !insertmacro AnnounceFileTypes
  !insertmacro ChangePath -
  DeleteRegKey HKCU "${UNINSTALL}"
SectionEnd
