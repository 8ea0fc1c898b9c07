; The Windows installer. `cargo xtask dist` defines VERSION, FILES (the folder of the archive), ICON, OUTPUT, and S,
; which parts the folders of a path on the system that builds it.

Unicode true
Name "Fundament ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$PROGRAMFILES64\Fundament"
RequestExecutionLevel admin
ManifestDPIAware true
SetCompressor /SOLID zlib

!define REGISTRY_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Fundament"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_TEXT "Have your DAW scan for plugins, or try Fundament from the Start menu."
!include MUI2.nsh
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro ForEachPlugin MACRO
  !insertmacro ${MACRO} "Fundament"
  !insertmacro ${MACRO} "Fundament FX"
!macroend

; The two folders are those that the specifications of VST3 and CLAP have hosts search.
!macro InstallVst3 NAME
  SetOutPath "$COMMONFILES64\VST3\${NAME}.vst3\Contents\x86_64-win"
  File "${FILES}${S}VST3${S}${NAME}.vst3${S}Contents${S}x86_64-win${S}${NAME}.vst3"
!macroend

!macro InstallClap NAME
  SetOutPath "$COMMONFILES64\CLAP"
  File "${FILES}${S}CLAP${S}${NAME}.clap"
!macroend

!macro InstallProgram NAME
  SetOutPath "$INSTDIR"
  File "${FILES}${S}Standalone${S}${NAME}.exe"
  CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "$INSTDIR\${NAME}.exe" "" "$INSTDIR\fundament.ico"
!macroend

!macro Remove NAME
  RMDir /r /REBOOTOK "$COMMONFILES64\VST3\${NAME}.vst3"
  Delete /REBOOTOK "$COMMONFILES64\CLAP\${NAME}.clap"
  Delete /REBOOTOK "$INSTDIR\${NAME}.exe"
  Delete "$SMPROGRAMS\${NAME}.lnk"
!macroend

Section "-Manual and uninstaller"
  SetShellVarContext all
  SetRegView 64
  SetOutPath "$INSTDIR\Manual"
  File /r /x VST3 /x CLAP /x Standalone /x Command "${FILES}${S}*"
  SetOutPath "$INSTDIR"
  File "${ICON}"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  WriteRegStr HKLM "${REGISTRY_KEY}" DisplayName "Fundament"
  WriteRegStr HKLM "${REGISTRY_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKLM "${REGISTRY_KEY}" DisplayIcon "$INSTDIR\fundament.ico"
  WriteRegStr HKLM "${REGISTRY_KEY}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKLM "${REGISTRY_KEY}" QuietUninstallString '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKLM "${REGISTRY_KEY}" NoModify 1
  WriteRegDWORD HKLM "${REGISTRY_KEY}" NoRepair 1
SectionEnd

Section "VST3 plugins"
  !insertmacro ForEachPlugin InstallVst3
SectionEnd

Section "CLAP plugins"
  !insertmacro ForEachPlugin InstallClap
SectionEnd

Section "Standalone programs"
  !insertmacro ForEachPlugin InstallProgram
SectionEnd

Section "The command for files"
  SetOutPath "$INSTDIR\Command"
  File "${FILES}${S}Command${S}fundament.exe"
SectionEnd

; Presets and the programs' settings are in each user's own folder, and stay.
Section Uninstall
  SetShellVarContext all
  SetRegView 64
  !insertmacro ForEachPlugin Remove
  RMDir /r "$INSTDIR\Manual"
  Delete "$INSTDIR\Command\fundament.exe"
  RMDir "$INSTDIR\Command"
  Delete "$INSTDIR\fundament.ico"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKLM "${REGISTRY_KEY}"
SectionEnd
