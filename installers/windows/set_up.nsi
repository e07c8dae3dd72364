; The set-up program. build.py defines VERSION, ENGINE, KILOBYTES, OUTPUT, OURS, COMPRESSOR and ICON.
; Switches: /S is silent, /LANG=en or /LANG=ru chooses the language, and /D=FOLDER, last of all, the folder.

; The NSIS of Windows builds only 32-bit set-ups, which do the same.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
    Target amd64-unicode
!else
    Target x86-unicode
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID ${COMPRESSOR}
Name "Raskroy"
BrandingText "Raskroy ${VERSION}"
OutFile "${OUTPUT}"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\Raskroy"
InstallDir "$LOCALAPPDATA\Programs\Raskroy"
InstallDirRegKey HKCU "${LISTED}" InstallLocation
ShowInstDetails show
ShowUninstDetails show

!include MUI2.nsh
!include FileFunc.nsh
!include WinVer.nsh
!include x64.nsh

!define MUI_ICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_TEXT "$(Ready)"
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_SHOWREADME "$INSTDIR\engine\out\dog_boot.pdf"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(ShowExample)"
!define MUI_FINISHPAGE_NOAUTOCLOSE
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Russian
!include messages.nsh

!define /ifndef PBS_MARQUEE 0x08

Var LogRead ; How much of the log has been shown, in bytes.

!macro Refuse text
    MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
    SetErrorLevel 2
    Abort "${text}"
!macroend

; Leaves the exit status in $0.
!macro Raskroy arguments
    nsExec::Exec '"$INSTDIR\engine\python.exe" -X utf8 "$INSTDIR\engine\logged.py" "$INSTDIR\set-up.log" $(Code) ${arguments}'
    Pop $0
    FileOpen $1 "$INSTDIR\set-up.log" r
    FileSeek $1 $LogRead
    ${Do}
        ClearErrors
        FileReadUTF16LE $1 $2
        ${IfThen} ${Errors} ${|} ${ExitDo} ${|}
        StrCpy $2 $2 -2
        DetailPrint $2
    ${Loop}
    FileSeek $1 0 END $LogRead
    FileClose $1
!macroend

; Windows will not open a running program for writing.
!macro WaitForProgram name
    ${DoWhile} ${FileExists} "$INSTDIR\engine\${name}"
        ClearErrors
        FileOpen $0 "$INSTDIR\engine\${name}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${ExitDo}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(InUse)" /SD IDCANCEL IDRETRY`
            SetErrorLevel 3
            Abort "$(InUse)"
        ${EndIf}
    ${Loop}
!macroend

; The hosts run the first, and the Start menu's entry the second.
!macro WaitForEngine
    !insertmacro WaitForProgram python.exe
    !insertmacro WaitForProgram pythonw.exe
!macroend

; A step of unknown length keeps the bar moving.
!macro KeepBarMoving
    FindWindow $0 "#32770" "" $HWNDPARENT
    GetDlgItem $0 $0 1004
    ${NSD_AddStyle} $0 ${PBS_MARQUEE}
    SendMessage $0 ${PBM_SETMARQUEE} 1 30
!macroend

!macro StopBar
    FindWindow $0 "#32770" "" $HWNDPARENT
    GetDlgItem $0 $0 1004
    SendMessage $0 ${PBM_SETMARQUEE} 0 0
    ${NSD_RemoveStyle} $0 ${PBS_MARQUEE}
!macroend

Function .onInit
    ${GetOptions} $CMDLINE "/LANG=" $0
    ${If} $0 == "ru"
        StrCpy $LANGUAGE ${LANG_RUSSIAN}
    ${ElseIf} $0 == "en"
        StrCpy $LANGUAGE ${LANG_ENGLISH}
    ${EndIf}
    ${IfNot} ${RunningX64}
    ${OrIfNot} ${AtLeastWin10}
        !insertmacro Refuse "$(TooOld)"
    ${EndIf}
FunctionEnd

Section
    ${If} ${FileExists} "$INSTDIR\engine\*"
    ${AndIfNot} ${FileExists} "$INSTDIR\engine\${OURS}"
        !insertmacro Refuse "$(NotOurs)"
    ${EndIf}
    !insertmacro WaitForEngine
    DetailPrint "$(Copying)"
    SetDetailsPrint none
    RMDir /r "$INSTDIR\engine"
    SetOutPath "$INSTDIR\engine"
    ; First, so that a set-up that was cut short can be run again.
    FileOpen $0 "${OURS}" w
    FileClose $0
    ClearErrors
    File /r "${ENGINE}\*"
    ${If} ${Errors}
        SetDetailsPrint both
        !insertmacro Refuse "$(NotCopied)"
    ${EndIf}
    CreateDirectory "$INSTDIR\engine\out"
    Delete "$INSTDIR\set-up.log"

    FileOpen $0 "$INSTDIR\raskroy.cmd" w
    FileWrite $0 '@"%~dp0engine\python.exe" -m nest_core %*$\r$\n'
    FileClose $0
    WriteUninstaller "$INSTDIR\uninstall.exe"
    WriteRegStr HKCU "${LISTED}" DisplayName "Raskroy"
    WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTED}" DisplayIcon "$INSTDIR\engine\Lib\site-packages\nest_core\front_ends\installers\icons\raskroy.ico"
    WriteRegStr HKCU "${LISTED}" Publisher "Raskroy"
    WriteRegStr HKCU "${LISTED}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTED}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${LISTED}" NoModify 1
    WriteRegDWORD HKCU "${LISTED}" NoRepair 1

    ; The window's own entries, here and on the desktop, come from `raskroy install`.
    RMDir /r "$SMPROGRAMS\Raskroy"
    CreateDirectory "$SMPROGRAMS\Raskroy"
    SetOutPath "$DOCUMENTS"
    !define TERMINAL 'set "PATH=$INSTDIR;%PATH%" & set "RASKROY_LANG=$(Code)"'
    CreateShortcut "$SMPROGRAMS\Raskroy\$(Terminal).lnk" "%COMSPEC%" '/k ${TERMINAL}'
    CreateShortcut "$SMPROGRAMS\Raskroy\$(AddToHosts).lnk" "%COMSPEC%" '/c ${TERMINAL} & raskroy install & pause'
    CreateShortcut "$SMPROGRAMS\Raskroy\$(Licences).lnk" "$INSTDIR\engine\licences.txt"
    SetOutPath "$INSTDIR\engine"
    SetDetailsPrint both

    !insertmacro KeepBarMoving
    DetailPrint "$(Compiling)"
    StrCpy $LogRead 0
    !insertmacro Raskroy "install"
    ${If} $0 == 0
        DetailPrint "$(Proving)"
        !insertmacro Raskroy "nest examples\dog_boot.jpg --copies 4 --width 300 --grain horizontal --time 3 -o out\dog_boot.svg -o out\dog_boot.plt -o out\dog_boot.pdf"
    ${EndIf}
    StrCpy $3 $0
    !insertmacro StopBar
    ${If} $3 != 0
        !insertmacro Refuse "$(Failed)"
    ${EndIf}
    DetailPrint "$(Done)"
SectionEnd

Section Uninstall
    !insertmacro WaitForEngine
    Delete "$INSTDIR\set-up.log"
    StrCpy $LogRead 0
    !insertmacro Raskroy "uninstall"
    ${If} $0 != 0
        MessageBox MB_OK|MB_ICONEXCLAMATION "$(StaysInHost)" /SD IDOK
    ${EndIf}
    SetDetailsPrint textonly
    ${If} ${FileExists} "$INSTDIR\engine\${OURS}"
        RMDir /r "$INSTDIR\engine"
    ${EndIf}
    Delete "$INSTDIR\raskroy.cmd"
    Delete "$INSTDIR\set-up.log"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    RMDir /r "$SMPROGRAMS\Raskroy"
    DeleteRegKey HKCU "${LISTED}"
    SetDetailsPrint both
    DetailPrint "$(Removed)"
SectionEnd
